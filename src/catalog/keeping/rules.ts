import { digest } from '../../base/hash.js';
import { KEEP_LEVELS, type KeepLevel, type Source } from '../../config/config.js';
import { formatOf } from '../../opds/file-formats.js';
import { isImage, isWholeFile } from '../../opds/links.js';
import type { Entry, Link } from '../../opds/model.js';
import { isLicenceType } from '../../proxy/keep/whole-file.js';
import { offLimits } from '../../upstream/profiles/off-limits.js';

const rank = (level: KeepLevel): number => KEEP_LEVELS.indexOf(level);

/** The level in force for a source, or one of its links. What is never crawled is never mirrored. */
export function levelOf(source: Source, url = source.url): KeepLevel {
  const isCapped = rank(source.keep) > rank('used') && (offLimits(source.url) ?? offLimits(url));
  return isCapped ? 'used' : source.keep;
}

/** Whether a source keeps this much or more. */
export function keeps(source: Source, level: KeepLevel, url?: string): boolean {
  return rank(source.keep) >= rank(level) && rank(levelOf(source, url)) >= rank(level);
}

/** The links to the book itself: no sample, no loan and no DRM licence. */
export function keepableFiles({ links }: Entry): Link[] {
  const isLent = ({ availability, copies, holds }: Link): unknown =>
    availability?.until ?? copies ?? holds;
  return links.filter(
    (link) => isWholeFile(link) && !isLent(link) && !isLicenceType(formatOf(link)?.type),
  );
}

export function keepableCovers({ links }: Entry): Link[] {
  return links.filter((link) => isImage(link) && !link.href.startsWith('data:'));
}

/** Changes when the listing suggests that the file or the cover has. */
export function listingOf({ id, updated }: Entry, { length }: Link): string {
  return digest(JSON.stringify([id, updated, length]));
}
