import { firstOf } from '../../base/typed-lists/int-lists.js';
import type { Hits } from '../match/matcher.js';
import type { SearchRequest, Sort } from '../search-request.js';
import type { ColumnName } from '../segment/segment.js';
import type { Built } from '../segment/segment-builder.js';
import type { DocAddress } from './index-part.js';
import { type Cursor, interleave } from './interleave.js';
import { isDescending, type Ordered, type Ordering, ordered } from './ordering.js';

/** Each part's hits in order. It refers to no segment, so it may be kept longer than they are. */
export interface JointOrder extends Pick<Ordering, 'sorts' | 'ranked'> {
  readonly lists: readonly Ordered[];
}

/** What the parts' books are sorted by. */
export interface Sortable {
  readonly parts: readonly Built[];
  readonly downloads: readonly ReadonlyMap<number, number>[];
}

export interface ScoredDoc extends DocAddress {
  readonly score: number;
}

/** Undefined where the book has no value. */
type Key = (book: ScoredDoc) => string | number | undefined;

const NO_HITS: Hits = { ids: new Int32Array() };

/** With `wanted`, only pages up to there can be taken from it. */
export function jointOrder(
  hits: readonly Hits[],
  { sort }: SearchRequest,
  { parts, downloads }: Sortable,
  wanted?: number,
): JointOrder {
  const sorts = sort?.length ? sort : [{ by: 'relevance' } as const];
  const scored = hits.some(({ ids, scores }) => scores && ids.length > 0);
  const ranked = scored && sorts.some(({ by }) => by === 'relevance');
  const lists = parts.map(({ segment, orders }, at) => {
    const ordering = { segment, orders, sorts, ranked, downloads: downloads[at] ?? new Map() };
    return ordered(hits[at] ?? NO_HITS, ordering, wanted);
  });
  return { lists, sorts, ranked };
}

export function pageOf(
  { lists, sorts, ranked }: JointOrder,
  sortable: Sortable,
  { offset, limit }: Pick<SearchRequest, 'offset' | 'limit'>,
): ScoredDoc[] {
  const hitAt = ({ list, at }: Cursor): ScoredDoc => ({
    part: list,
    id: lists[list]?.ids[at] ?? 0,
    score: lists[list]?.scores?.[at] ?? 0,
  });
  const ties: Sort[] = ranked ? [{ by: 'series' }, { by: 'title' }] : [{ by: 'title' }];
  const compare = comparison([...sorts, ...ties], sortable);
  const lengths = lists.map(({ ids }) => ids.length);
  return interleave(lengths, (a, b) => compare(hitAt(a), hitAt(b)), offset, limit).map(hitAt);
}

/** The order of `ordered`, by keys that mean the same in every segment. */
function comparison(
  sorts: readonly Sort[],
  sortable: Sortable,
): (a: ScoredDoc, b: ScoredDoc) => number {
  const criteria = sorts.flatMap((sort) =>
    keysOf(sort, sortable).map((key) => ({ key, sign: isDescending(sort) ? -1 : 1 })),
  );
  return (a, b) => {
    for (const { key, sign } of criteria) {
      const order = compareKeys(key(a), key(b), sign);
      if (order !== 0) return order;
    }
    return 0;
  };
}

function compareKeys(one: ReturnType<Key>, other: ReturnType<Key>, sign: number): number {
  if (one === other) return 0;
  if (one === undefined || other === undefined) return one === undefined ? 1 : -1;
  return one < other ? -sign : sign;
}

function keysOf({ by }: Sort, { parts, downloads }: Sortable): Key[] {
  const firstValue =
    (name: ColumnName): Key =>
    ({ part, id }) => {
      const column = parts[part]?.segment.columns[name];
      const number = column && firstOf(column.rows, id);
      return number === undefined ? undefined : column?.sortKeys.at(number);
    };
  switch (by) {
    case 'relevance':
      return [({ score }) => score];
    case 'title':
      return [
        ({ part, id }) => parts[part]?.orders.titleKeys.at(id),
        ({ part, id }) => -(parts[part]?.segment.dates[id] ?? 0),
      ];
    case 'added':
      return [({ part, id }) => parts[part]?.segment.dates[id]];
    case 'downloads':
      return [({ part, id }) => downloads[part]?.get(id) ?? 0];
    case 'series':
      return [firstValue('series'), firstValue('position')];
    default:
      return [firstValue(by)];
  }
}
