import type { FoundFile } from '../disk/walk.js';
import type { Flaw } from '../flaw.js';
import type { FileDetails } from '../work/jobs.js';

export interface Details extends FileDetails {
  readonly flaw?: Flaw;
}

/** A file that is there now. Calibre's record of a book counts as one, in that book's folder. */
export interface PresentFile extends FoundFile {
  /** Of the book in Calibre's database that it belongs to. */
  readonly calibreUuid?: string;
  /** Only Calibre's record has them without being opened. */
  readonly details?: Details;
}

/** All that is remembered of a file. It is stored as JSON. */
export interface KnownFile extends Omit<PresentFile, 'details'>, Details {
  /** When it came into the folder. A first scan takes the file's date. */
  readonly added: number;
  /** The `DERIVED_VERSIONS.fileMetadata` with which it was read. */
  readonly readerVersion: number;
  /** Its hash before it was last changed, so that a saved link outlives an edit. */
  readonly formerHash?: string;
  /** Its book's id, fixed when Calibre's database first listed it. */
  readonly bookId?: string;
  /** When it vanished, along with nearly all books around it. */
  readonly missingSince?: number;
}

/** An edit may mend the title or the author. A file with both changed is another book. */
export function isSameBook(before: Details, now: Details): boolean {
  const [was, is] = [before, now].map(({ facts }) => [facts?.title, facts?.authors?.[0]?.name]);
  return !was?.every((text, at) => text && is?.[at] && text !== is[at]);
}

export function formerHashOf(before: KnownFile, now: Details): string | undefined {
  if (before.hash === now.hash) return before.formerHash;
  return isSameBook(before, now) ? before.hash : undefined;
}

export function detailsOf({ hash, ends, facts, calibre, cover, pages, flaw }: KnownFile): Details {
  return { hash, ends, facts, calibre, cover, pages, flaw };
}
