import { plural } from '../../base/plural.js';
import type { MirrorSize } from '../../catalog/keeping/mirror-size.js';
import type { SourceReport, StatusReport } from '../../catalog/status/status-report.js';
import type { KeepLevel } from '../../config/config.js';
import { type Content, html } from '../html.js';
import { figure, fileSize, sentence } from '../wording.js';
import { notice } from './notice.js';

export const WHAT_IS_KEPT: Readonly<Record<KeepLevel, string>> = {
  none: 'Viewed covers',
  used: 'Books in use',
  covers: 'Books in use, all covers',
  all: 'Everything',
};

export function isFetchingAhead({ keeping }: SourceReport): boolean {
  return keeping.waiting > 0 && keeping.paused === null;
}

/** How far fetching ahead has come for one source, and what is in its way. */
export function keepingProgress({ keeping }: SourceReport): Content {
  const { wanted, waiting, failed, error, paused } = keeping;
  // What readers have asked for is waiting without being pinned.
  const total = Math.max(wanted, waiting + failed);
  const done = total - waiting - failed;
  const failures = html`<b>${plural(failed, 'file')} could not be fetched, and will be tried again.</b>`;
  return [
    waiting > 0 &&
      html`<label class="progress">
        ${figure(done)} of ${figure(total)} files and covers kept
        <progress max="${total}" value="${done}"></progress>
      </label>`,
    paused !== null && notice('info', `Fetching ahead is paused: ${paused}.`),
    error !== null && notice('warning', html`${failures} ${sentence(error)}`),
  ];
}

/** For a source's form. Nothing is known of a source before its first crawl. */
export function mirrorHint(mirror: MirrorSize | 'never' | undefined): string {
  if (mirror === 'never') return 'This site is never mirrored. Books in use are kept at most.';
  if (!mirror?.bytes)
    return 'A full mirror takes about 2 GB for 1,000 novels, and far more for comics.';
  const { bytes, isGuess, room } = mirror;
  const size = `A full mirror would take ${isGuess ? 'very roughly' : 'about'} ${rounded(bytes)}`;
  if (room === undefined) return `${size}.`;
  return `${size}, ${room < bytes ? 'but the disk has room for only' : 'and the disk has room for'} ${rounded(room)}.`;
}

function rounded(bytes: number): string {
  return fileSize(Number(bytes.toPrecision(2)));
}

export function diskUse({ disk: { cached, pinned, limit } }: StatusReport): Content {
  return html`<p class="muted">On disk: ${fileSize(pinned)} pinned, and ${fileSize(cached)} of
    cache, which may grow to ${fileSize(limit)}.</p>`;
}
