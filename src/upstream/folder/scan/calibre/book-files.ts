import { digest } from '../../../../base/hash.js';
import { bookName } from '../../disk/file-names.js';
import { nameOf, type RawPath } from '../../disk/raw-path.js';
import { sizeOf } from '../../disk/stamp.js';
import type { Details, KnownFile, PresentFile } from '../known-file.js';
import type { Origins } from '../origins.js';

/** The id under which the book of this file was listed before this scan. */
export type ListedId = (path: RawPath) => string | undefined;

/** The database doesn't count their pages, which streaming needs. */
const COMICS = new Set(['cbz', 'cbr']);

/**
 * For a file that Calibre's database describes. Links hold a file's hash, so one that it has is
 * kept, and otherwise it is made of what the database and the listing of the disk say.
 */
export function detailsWithoutOpening(
  { path, stamp, calibreUuid, details }: PresentFile,
  before: KnownFile | undefined,
): Details | undefined {
  if (details || !calibreUuid) return details;
  const format = bookName(nameOf(path))?.format.name;
  if (!format) {
    // A cover's link must change with the picture, or caches would keep the old one.
    const hash = before?.stamp === stamp ? before.hash : digest(`${calibreUuid} ${stamp}`);
    return { hash, cover: 'image' };
  }
  if (COMICS.has(format)) return undefined;
  return before && sizeOf(before.stamp) === sizeOf(stamp)
    ? { hash: before.hash, cover: before.cover }
    : { hash: digest(`${calibreUuid} ${format} ${sizeOf(stamp)}`) };
}

/** By Calibre's UUID, which is also the id unless the book was first listed from its files. */
export function bookIdsOf(
  changed: readonly PresentFile[],
  known: ReadonlyMap<RawPath, KnownFile>,
  origins: Origins,
  listedId: ListedId,
): Map<string, string> {
  const ids = new Map<string, string>();
  const offer = (uuid: string | undefined, id: string | undefined): void => {
    if (uuid && id && !ids.has(uuid)) ids.set(uuid, id);
  };
  for (const { calibreUuid, bookId } of known.values()) offer(calibreUuid, bookId);
  const inCalibre = changed.filter(({ calibreUuid }) => calibreUuid && !ids.has(calibreUuid));
  for (const file of inCalibre) {
    const before = origins.unopened(file);
    offer(file.calibreUuid, before && listedId(before.path));
  }
  for (const { calibreUuid = '' } of inCalibre) {
    if (/^[\da-f-]{36}$/.test(calibreUuid)) offer(calibreUuid, `urn:uuid:${calibreUuid}`);
  }
  return ids;
}
