import { runAtOnce } from '../../base/slicing/steps.js';
import type { IdSet } from '../../base/typed-lists/id-sets.js';
import { type BookSets, mapSets } from '../book-sets.js';
import { filtered } from '../match/filters.js';
import type { SearchDocument } from '../search-index.js';
import type { Part } from '../segment/part.js';
import { type Built, SegmentBuilder } from '../segment/segment-builder.js';

/** A part, with the orders and letter indexes of its segment. */
export interface IndexPart extends Built, Part {}

/** The first is the largest. */
export type IndexParts = readonly [IndexPart, ...IndexPart[]];

/** Indexes a few books at once, without pausing for other requests. */
export function partOf(
  documents: readonly SearchDocument[],
  dates = new Float64Array(documents.length),
): IndexPart {
  const builder = new SegmentBuilder();
  for (const document of documents) builder.add(document);
  const built = runAtOnce(builder.finish(dates));
  return { ...built, alive: built.segment.all };
}

/** The alive books that match the query as it is written, with no guess. */
export function exactHits(part: Part, query: string): IdSet {
  return filtered(part.alive, { filterQueries: [query] }, part, new Map());
}

/** A book's part of the index, and its id in that part's segment. */
export interface DocAddress {
  readonly part: number;
  readonly id: number;
}

/** Ids count on from one segment to the next. */
export function docAddressOf(parts: readonly Part[], indexId: number): DocAddress {
  let id = indexId;
  for (const [part, { segment }] of parts.entries()) {
    if (id < segment.all.length) return { part, id };
    id -= segment.all.length;
  }
  throw new RangeError(`The index has no book ${indexId}.`);
}

export function idAt(parts: readonly Part[], { part, id }: DocAddress): number {
  return parts.slice(0, part).reduce((sum, { segment }) => sum + segment.all.length, id);
}

/** The parts, each with its share of sets that have the ids of the whole index. */
export function withSets(parts: IndexParts, sets: BookSets<number> | undefined): IndexParts {
  if (!sets) return parts;
  const withOwn = (part: IndexPart, at: number): IndexPart => {
    const first = idAt(parts, { part: at, id: 0 });
    const isOwn = (id: number): boolean => id >= 0 && id < part.segment.all.length;
    const own = mapSets(sets, (ids) => Array.from(ids, (id) => id - first).filter(isOwn));
    return { ...part, sets: own };
  };
  const [base, ...others] = parts;
  return [withOwn(base, 0), ...others.map((part, at) => withOwn(part, at + 1))];
}

/** A map by the ids of the whole index, as one for each part. */
export function byPart<T>(parts: readonly Part[], all: ReadonlyMap<number, T>): Map<number, T>[] {
  const maps = parts.map(() => new Map<number, T>());
  for (const [indexId, value] of all) {
    const { part, id } = docAddressOf(parts, indexId);
    maps[part]?.set(id, value);
  }
  return maps;
}
