import { DAY } from '../../../base/clock.js';
import { plural } from '../../../base/plural.js';
import type { Source } from '../../../config/config.js';
import { bookName } from '../disk/file-names.js';
import { below, foldersAbove, nameOf, parentOf, type RawPath } from '../disk/raw-path.js';
import type { Walk } from '../disk/walk.js';
import type { KnownFile } from './known-file.js';
import { howToForget } from './out-of-reach.js';

const LEAST_BOOKS = 100;
const NEARLY_ALL = 0.9;
const LONGEST_HOLD = 7 * DAY;

type Files = readonly { readonly path: RawPath }[];

export interface Loss {
  /** Known files that are nowhere to be found. */
  readonly lost: readonly KnownFile[];
  /** The files that are where they were before this scan. */
  readonly stayed: Files;
  readonly walk: Walk;
  readonly now: number;
}

/**
 * The lost files that stay listed. When a share drops, and some program then writes into the bare
 * mount point, it looks just as if the owner had deleted nearly everything.
 */
export function heldBack({ lost, stayed, walk, now }: Loss): KnownFile[] {
  const fresh = lost.filter(({ missingSince }) => missingSince === undefined);
  const emptied = nearlyEmptied(fresh, stayed, walk);
  const newlyHeld = fresh
    .filter(({ path }) => [...foldersAbove(path)].some((folder) => emptied.has(folder)))
    .map((file) => ({ ...file, missingSince: now }));
  const held = lost.filter(({ missingSince = -Infinity }) => now < missingSince + LONGEST_HOLD);
  // Once the share is back, the few that are still missing were really deleted.
  return countBooks(held) >= NEARLY_ALL * LEAST_BOOKS ? [...held, ...newlyHeld] : newlyHeld;
}

function nearlyEmptied(lost: readonly KnownFile[], stayed: Files, walk: Walk): Set<RawPath> {
  const large = [...booksBelow(lost)].filter(([, count]) => count >= NEARLY_ALL * LEAST_BOOKS);
  if (large.length === 0) return new Set();
  const [left, present] = [booksBelow(stayed), booksBelow(walk.files)];
  // A folder that is gone itself was deleted, unless a disk was mounted there.
  const remaining = new Set([...present.keys(), ...walk.bare, ...lost.map(({ mount }) => mount)]);
  const emptied = large.filter(([folder, count]) => {
    const before = count + (left.get(folder) ?? 0);
    const wasReplaced = (present.get(folder) ?? 0) > before / 2;
    const isLoss = before >= LEAST_BOOKS && count >= NEARLY_ALL * before && !wasReplaced;
    return isLoss && remaining.has(folder);
  });
  return new Set(emptied.map(([folder]) => folder));
}

/** The books that stay listed though they have vanished. */
export interface Held {
  readonly books: number;
  /** When the first of them will go. */
  readonly until: number;
}

export function heldAmong(files: readonly KnownFile[]): Held | undefined {
  const held = files.filter(({ missingSince }) => missingSince !== undefined);
  const since = held.reduce((first, file) => Math.min(first, file.missingSince ?? first), Infinity);
  return held.length > 0 ? { books: countBooks(held), until: since + LONGEST_HOLD } : undefined;
}

export function describeHeld(source: Source, { books, until }: Held): string {
  const day = new Date(until).toISOString().slice(0, 'YYYY-MM-DD'.length);
  return `${plural(books, 'book')} vanished at once, as when a disk is not mounted. They stay listed until ${day}. ${howToForget(source)}`;
}

export const countBooks = (files: Files): number => booksAmong(files).size;

/** For each folder, with the folders inside it. */
function booksBelow(files: Files): Map<RawPath, number> {
  const counts = new Map<RawPath, number>();
  for (const book of booksAmong(files)) {
    for (const folder of foldersAbove(book)) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  }
  return counts;
}

/** The formats of one book count once. */
function booksAmong(files: Files): Set<RawPath> {
  return new Set(
    files.flatMap(({ path }) => {
      const stem = bookName(nameOf(path))?.stem;
      return stem ? below(parentOf(path), stem) : [];
    }),
  );
}
