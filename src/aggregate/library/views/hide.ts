import { has, type IdSet, union } from '../../../base/typed-lists/id-sets.js';
import { leavesOf } from '../../../search/query/query.js';
import { parseQuery } from '../../../search/query/query-parser.js';
import { exactHits } from '../../../search/results/index-part.js';
import type { Segment } from '../../../search/segment/segment.js';
import type { EditedFields } from '../partitions/amendments.js';
import { allAlive, copiesOfBook, type Partition } from '../partitions/partition.js';
import type { OtherCopies } from './other-copies.js';

const QUERY_FIELDS: Readonly<Record<keyof EditedFields, string>> = {
  title: 'title',
  authors: 'author',
  series: 'series',
  position: 'series',
  language: 'language',
  subjects: 'subject',
  summary: 'description',
};

/** A reader's `hide`. It remembers its hits, so a change costs only those among the new books. */
export class Hide {
  readonly query: string;
  readonly #hits = new WeakMap<Segment, IdSet>();
  #fields?: ReadonlySet<string | undefined>;

  constructor(query: string) {
    this.query = query;
  }

  /** Its hits in a whole partition, by what any copy says. Throws `QueryError` past the limits. */
  hitsIn(partition: Partition, others: OtherCopies): IdSet {
    return this.#remembered(partition, () => {
      const books = Array.from(exactHits(others, this.query), (id) => others.books[id] ?? 0);
      return [...new Set(books)].sort((a, b) => a - b);
    });
  }

  /** Its hits in a layer, and the books there with a copy of one of its hits in the whole. */
  hitsInLayer(layer: Partition, whole: Partition, wholeHits: IdSet): IdSet {
    const originOf = (copy: number): number =>
      whole.books[whole.copies.entryHashes.latest(layer.copies.entryHashes.keys[copy] ?? 0)] ?? 0;
    return this.#remembered(layer, () =>
      layer.segment.all.filter((book) =>
        copiesOfBook(layer, book).some((copy) => has(wholeHits, originOf(copy))),
      ),
    );
  }

  /** Whether the owner has edited a field that it names, and so overruled the sources on it. */
  isOverruledBy(edited: EditedFields = {}): boolean {
    this.#fields ??= new Set(
      leavesOf(parseQuery(this.query).query).map((leaf) =>
        'field' in leaf ? leaf.field : undefined,
      ),
    );
    const named = this.#fields;
    return (Object.keys(edited) as (keyof EditedFields)[]).some((key) =>
      named.has(QUERY_FIELDS[key]),
    );
  }

  #remembered(partition: Partition, further: () => ArrayLike<number>): IdSet {
    const { segment } = partition;
    const hits =
      this.#hits.get(segment) ??
      union([exactHits(allAlive(partition), this.query), further()], segment.all.length).slice();
    this.#hits.set(segment, hits);
    return hits;
  }
}
