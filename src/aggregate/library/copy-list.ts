import { inSlices } from '../../base/slicing/in-slices.js';
import { FingerprintIndex } from '../../base/typed-lists/fingerprint-index.js';
import type { EntryAddress } from '../../store/page-store.js';
import type { Snapshot } from '../../store/snapshot.js';
import { bothMarks } from '../identity/recognise-books.js';
import type { Arrivals } from '../identity/register-books.js';
import { Merger } from '../merge/merger.js';
import type { CardStore, CountedPage } from './card-store.js';

/** Every crawled copy, numbered by source in the order of the config, then as its source lists it. */
export interface CopyList {
  readonly count: number;
  readonly merger: Merger;
  readonly sightings: FingerprintIndex;
  readonly pages: readonly CountedPage[];
  /** By copy. */
  readonly pageNumbers: Int32Array;
  readonly positions: Int32Array;
}

/** What only the build needs. */
export interface ReadCopies extends Pick<Arrivals, 'copyMarks' | 'nameMarks' | 'crawls'> {
  readonly copies: CopyList;
  /** For each card in the order read, its copy, or -1 if an earlier card was that copy. */
  readonly cardCopies: Int32Array;
}

export function addressOf(copies: CopyList, copy: number): EntryAddress {
  const { slug = '', key = '' } = copies.pages[copies.pageNumbers[copy] ?? 0] ?? {};
  return { slug, key, position: copies.positions[copy] ?? 0 };
}

export async function readCopies(
  snapshots: readonly Snapshot[],
  cardStore: CardStore,
  signal: AbortSignal,
): Promise<ReadCopies> {
  const pagesBySource = snapshots.map(pagesOf);
  const pages = pagesBySource.flat();
  const most = pages.reduce((sum, page) => sum + page.count, 0);
  const merger = new Merger(most);
  const sightings = new FingerprintIndex(new Float64Array(most));
  const [pageNumbers, positions] = [new Int32Array(most), new Int32Array(most)];
  const [copyMarks, nameMarks] = [new Float64Array(most), new Float64Array(most)];
  const cardCopies = new Int32Array(most).fill(-1);
  const crawls = [];
  let [count, cardCount, pageNumber] = [0, 0, 0];

  for (const [source, { createdAt }] of snapshots.entries()) {
    const start = count;
    for await (const { page, cards } of cardStore.read(pagesBySource[source] ?? [], 'marks')) {
      signal.throwIfAborted();
      pageNumber = pages.indexOf(page, pageNumber);
      for (const marks of cards) {
        cardCount++;
        if (sightings.latest(marks.sighting) >= 0) continue;
        sightings.add(count, marks.sighting);
        merger.add(marks, source);
        pageNumbers[count] = pageNumber;
        positions[count] = marks.position;
        copyMarks[count] = marks.copyMark;
        nameMarks[count] = marks.nameMark;
        cardCopies[cardCount - 1] = count++;
      }
    }
    crawls.push({ time: createdAt, start, end: count });
  }

  const marks = {
    copyMarks: copyMarks.subarray(0, count),
    nameMarks: nameMarks.subarray(0, count),
  };
  await tellTwinsApart(marks, sightings.keys);
  return {
    ...marks,
    copies: { count, merger, sightings, pages, pageNumbers, positions },
    cardCopies,
    // Of crawls at the same moment, the first source's books come out on top.
    crawls: crawls.reverse().sort((a, b) => a.time - b.time),
  };
}

function pagesOf({ slug, listings }: Snapshot): CountedPage[] {
  const counts = new Map<string, number>();
  for (const { pages } of listings) for (const { key, count } of pages) counts.set(key, count);
  return Array.from(counts, ([key, count]) => ({ slug, key, count }));
}

/** Entries with one id and one name differ only in their file, so that has to mark them. */
async function tellTwinsApart(
  { copyMarks, nameMarks }: Pick<Arrivals, 'copyMarks' | 'nameMarks'>,
  sightings: Float64Array,
): Promise<void> {
  const seen = new FingerprintIndex(new Float64Array(copyMarks.length));
  await inSlices(copyMarks.length, (fromEnd) => {
    // The last one listed is likely the oldest, and keeps the marks that it had alone.
    const copy = copyMarks.length - 1 - fromEnd;
    const marks = bothMarks(copyMarks[copy] ?? 0, nameMarks[copy] ?? 0);
    if (seen.latest(marks) < 0) seen.add(copy, marks);
    else copyMarks[copy] = sightings[copy] ?? 0;
  });
}
