import type { Source } from '../../../config/config.js';
import { settingName } from '../../../config/setting-name.js';
import { UpstreamError } from '../../upstream-error.js';
import { parentOf, type RawPath } from '../disk/raw-path.js';
import type { Walk } from '../disk/walk.js';
import type { KnownFile } from './known-file.js';

const REFUSALS: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist',
  ENOTDIR: 'is a file, not a folder',
  EACCES: "may not be read by the server's user",
  EPERM: "may not be read by the server's user",
};

const EMPTIED = 'has no books any more, as when its disk is not mounted';

function refusal(code: string): string {
  return REFUSALS[code] ?? `can't be read (${code})`;
}

/** The failure of the whole scan, if the root can't be read or shows none of the known books. */
export function lostRoot(source: Source, walk: Walk, hadBooks: boolean): UpstreamError | undefined {
  const code = walk.refused.find(([path]) => path === '')?.[1];
  if (code) return rootFailure(source, refusal(code), hadBooks);
  if (!hadBooks || walk.files.length > 0 || walk.databases.length > 0) return undefined;
  return new UpstreamError('unreachable', `the folder ${EMPTIED}`, {
    advice: `Its books stay listed. ${howToForget(source)}`,
  });
}

export function howToForget({ slug }: Source): string {
  return `If you removed them yourself, say so on the status page, or POST to /opds/refresh/${slug}?forget=missing.`;
}

export function rootFailure(source: Source, why: string, hadBooks: boolean): UpstreamError {
  const check = `Check ${settingName(source, 'path')}, and that its disk is mounted.`;
  return new UpstreamError('unreachable', `the folder ${why}`, {
    advice: hadBooks ? `${check} Its books stay listed.` : check,
  });
}

export interface Absences {
  readonly removed: readonly KnownFile[];
  /** Those below a mount point that has no books now. */
  readonly unmounted: readonly KnownFile[];
  /** The folders whose books are missing but not known to be gone, with the reason. */
  readonly outOfReach: ReadonlyMap<RawPath, string>;
}

/** Tells the files that were removed from those on a disk that is away. */
export function sortAbsent(absent: readonly KnownFile[], { refused, bare }: Walk): Absences {
  const outOfReach = new Map(refused.map(([path, code]) => [path, refusal(code)]));
  const empty = new Set(bare);
  const unmounted = absent.filter(({ mount }) => mount && empty.has(mount));
  for (const { mount = '' } of unmounted) outOfReach.set(mount, EMPTIED);
  const isOutOfReach = (path: RawPath): boolean =>
    path !== '' && (outOfReach.has(path) || isOutOfReach(parentOf(path)));
  return { removed: absent.filter(({ path }) => !isOutOfReach(path)), unmounted, outOfReach };
}
