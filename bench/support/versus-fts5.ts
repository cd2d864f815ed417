// Ranked search with a total, beside SQLite FTS5 with BM25 on the same books and queries.

import { IndexBuilder } from '../../src/search/index-builder.js';
import type { SearchDocument, SearchIndex } from '../../src/search/search-index.js';
import { sample, seededRandom } from './book-lists.js';
import { type Slowest, slowestQueries } from './broad-queries.js';
import { type Fts5, loadFts5 } from './fts5.js';
import { median, percentile, timed } from './timing.js';

const BATCH = 2000;
const WARM_UP = 200;

/** In milliseconds. */
export interface Timing {
  readonly ours: number;
  readonly fts5: number;
  /** How many times quicker we are. */
  readonly ratio: number;
}

export interface Comparison {
  readonly p50: Timing;
  readonly p99: Timing;
  /** The median of each hard kind of query. */
  readonly kinds: Readonly<Record<string, Timing>>;
  readonly slowest: readonly Slowest[];
}

interface Kind {
  readonly kind: string;
  readonly percent: number;
  readonly hard?: boolean;
  readonly unfinished?: boolean;
  query(title: string, author: string): string;
}

interface Probe {
  readonly kind: string;
  readonly query: string;
  /** In FTS5's syntax; absent for all books with facets. */
  readonly expression?: string;
}

/** Reads the books once. No query is answered from a cache: the index keeps none for queries. */
export async function compareWithFts5(
  books: Iterable<SearchDocument>,
  queries = 2000,
): Promise<Comparison> {
  const builder = new IndexBuilder();
  let size = 0;
  function* indexed(): Generator<SearchDocument[]> {
    for (const batch of batchesOf(books)) {
      for (const book of batch) size = builder.add(book) + 1;
      yield batch;
    }
  }
  const fts5 = await loadFts5(indexed());
  const index = await builder.finish(new Float64Array(size));

  const idleTimes: number[] = [];
  while (idleTimes.length < WARM_UP) idleTimes.push(await timed(() => fts5.idle()));
  const driverMs = median(idleTimes);
  for (const probe of probesFor(index, WARM_UP, 1)) searchOurs(index, probe);
  const samples: { kind: string; ours: number; fts5: number }[] = [];
  for (const probe of probesFor(index, queries, 2)) {
    const ours = await timed(() => searchOurs(index, probe));
    const theirs = await timed(() => searchFts5(fts5, probe));
    samples.push({ kind: probe.kind, ours, fts5: Math.max(theirs - driverMs, 0) });
  }
  await fts5.close();

  const at = (share: number, among = samples): Timing => {
    const [ours = 0, theirs = 0] = (['ours', 'fts5'] as const).map((engine) =>
      percentile(
        among.map((sample) => sample[engine]),
        share,
      ),
    );
    return { ours, fts5: theirs, ratio: theirs / ours };
  };
  const kinds = KINDS.filter(({ hard }) => hard).map(({ kind }) => [
    kind,
    at(
      0.5,
      samples.filter((sample) => sample.kind === kind),
    ),
  ]);
  return {
    p50: at(0.5),
    p99: at(0.99),
    kinds: Object.fromEntries(kinds),
    slowest: slowestQueries(index),
  };
}

function searchOurs(index: SearchIndex, { query, expression }: Probe): void {
  const facets = expression ? [] : (['source', 'language', 'format'] as const);
  index.search({ query, facets, offset: 0, limit: 50 }, { downloads: new Map() });
}

function searchFts5(fts5: Fts5, { expression }: Probe): Promise<unknown> {
  return expression ? fts5.ranked(expression) : fts5.everythingWithFacets();
}

const wordsIn = (text: string): string[] => text.match(/[\p{L}\p{N}]+/gu) ?? ['a'];

/** FTS5 gets the lighter task: it completes a word only where the query needs it, and no typo. */
const KINDS: readonly Kind[] = [
  { kind: '`the`', percent: 2, hard: true, query: () => 'the' },
  {
    kind: 'one letter',
    percent: 2,
    hard: true,
    unfinished: true,
    query: (_, name) => name.charAt(0),
  },
  { kind: '`*:*` with facets', percent: 2, hard: true, query: () => '*:*' },
  {
    kind: 'a typo',
    hard: true,
    percent: 8,
    query: (title) => title.replace(/(?<=\p{L}{2})(\p{L})(\p{L})/u, '$2$1'),
  },
  {
    kind: 'unfinished title',
    percent: 10,
    unfinished: true,
    query: (title) => title.slice(0, (title.length * 2) / 3 + 1),
  },
  { kind: 'author', percent: 10, query: (_, name) => name },
  {
    kind: 'title and surname',
    percent: 20,
    query: (title, name) => `${title} ${wordsIn(name).at(-1)}`,
  },
  { kind: 'title', percent: 46, query: (title) => title },
];

function probesFor(index: SearchIndex, count: number, seed: number): Probe[] {
  const random = seededRandom(seed);
  const turns = KINDS.flatMap((kind) => Array<Kind>(kind.percent).fill(kind));
  const mix = Array.from({ length: Math.ceil(count / turns.length) }, () => turns).flat();
  return sample(mix, count, random).map(({ kind, query: typed, unfinished }) => {
    const { title, authors } = index.document(Math.floor(random() * index.size));
    const query = typed(title.toLowerCase().split(' ', 10).join(' '), authors[0] ?? 'Anon');
    const quoted = wordsIn(query).map((word) => `"${word}"`);
    const expression = quoted.join(' ') + (unfinished ? '*' : '');
    return query === '*:*' ? { kind, query } : { kind, query, expression };
  });
}

function* batchesOf<T>(items: Iterable<T>): Generator<T[]> {
  let batch: T[] = [];
  for (const item of items) {
    if (batch.push(item) < BATCH) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
