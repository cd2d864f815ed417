import type { SearchIndex } from '../../src/search/search-index.js';
import { QueryError } from '../../src/search/search-request.js';
import { median } from './timing.js';

const RUNS = 5;

const QUERIES = {
  'plain words': [
    ...[
      'the',
      't',
      's',
      'the of',
      'the s',
      'love',
      'xqzvkwplmt',
      'the lovve of the wrld and a lif',
    ],
    [...'abcdefghijklmnopqrstuvwxyz'].join(' '),
    'the of and a in to '.repeat(10),
  ],
  syntax: [
    ...['title:the', 't*', '*e*', '"of the"', 'the OR a', '-the', 'a* b* c*', 'the~2'],
    ...['year:[1900 TO *]', 's* '.repeat(64), 'abcdefgh~2 OR '.repeat(60), '*zq* OR '.repeat(60)],
  ],
};

export interface Slowest {
  readonly kind: string;
  readonly query: string;
  /** How long it holds the thread, until it is answered or refused. */
  readonly ms: number;
}

/** The worst of the broadest queries, asked as a feed asks them. */
export function slowestQueries(index: SearchIndex): Slowest[] {
  return Object.entries(QUERIES).map(([kind, queries]) =>
    queries
      .map((query) => {
        const ms = median(Array.from({ length: RUNS }, () => timeOf(index, query)));
        return { kind, query, ms };
      })
      .reduce((worst, each) => (each.ms > worst.ms ? each : worst)),
  );
}

function timeOf(index: SearchIndex, query: string): number {
  const facets = ['source', 'language', 'format'] as const;
  const request = { query, matching: 'forgiving', facets, offset: 0, limit: 50 } as const;
  const start = performance.now();
  try {
    index.search(request, { downloads: new Map() });
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
  }
  return performance.now() - start;
}
