import { plural } from '../../base/plural.js';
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

export function diskUse({ disk: { cached, pinned, limit } }: StatusReport): Content {
  return html`<p class="muted">On disk: ${fileSize(pinned)} pinned, and ${fileSize(cached)} of
    cache, which may grow to ${fileSize(limit)}.</p>`;
}
