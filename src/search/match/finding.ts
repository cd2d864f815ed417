import { clausesOf, isPlain } from '../query/plainness.js';
import type { Query } from '../query/query.js';
import { type Parsed, parseQuery } from '../query/query-parser.js';
import type { SearchRequest } from '../search-request.js';
import type { Parts, Searched } from '../segment/part.js';
import { guessAbout } from './explain/corrections.js';
import { byPlainWords } from './explain/plain-search.js';
import { filtered } from './filters.js';
import { type Finding, type Hits, restricted } from './matcher.js';
import { ranked } from './query-runner.js';
import { fallbackRewrites, queryAsTyped } from './rewrites.js';
import { knownTermsOf, searchedOf } from './searched.js';

/**
 * What is guessed depends on the sources that are searched, but on no other filter: a program that
 * asks for `dune` in French doesn't want `lune`. `downloads` has the counts of each part's books.
 */
export function find(
  request: SearchRequest,
  parts: Parts,
  downloads: readonly ReadonlyMap<number, number>[],
): Finding {
  const parsed = parseQuery(request.query ?? '', request);
  const searched = searchedOf(parts, request);
  const finding = findAmong(request, parsed, searched, parts);
  const hits = parts.map((part, at) => {
    const found = finding.hits[at] ?? { ids: new Int32Array() };
    return restricted(found, filtered(found.ids, request, part, downloads[at] ?? new Map()));
  });
  return { ...finding, hits };
}

function findAmong(
  request: SearchRequest,
  parsed: Parsed,
  searched: readonly Searched[],
  parts: Parts,
): Finding {
  const { query: text = '', matching, fields, operator } = request;
  const [{ segment: base }] = parts;
  const hitsOf = (query: Query): Hits[] =>
    searched.map((part) => ranked(query, part, { base, fields }));
  if (matching === 'literal') return { hits: hitsOf(parsed.query) };

  const asTyped = (): Query => queryAsTyped(text, parsed);
  const isExplained = isPlain(parsed) && !fields && operator !== 'OR';
  const isForgiving = matching === 'forgiving';
  const explained = isExplained && byPlainWords(text, asTyped, searched, isForgiving);
  const first = explained || { hits: hitsOf(asTyped()) };
  if (hasAny(first.hits) || (explained && isForgiving)) return first;

  const known = knownTermsOf(searchedOf(parts, request, clausesOf(parsed.query)));
  for (const { query, suspects } of fallbackRewrites(request, parsed, known)) {
    const hits = hitsOf(query);
    if (!hasAny(hits)) continue;
    return {
      hits,
      guess: isForgiving && suspects ? guessAbout(suspects, searched, hits) : undefined,
    };
  }
  return first;
}

function hasAny(hits: readonly Hits[]): boolean {
  return hits.some(({ ids }) => ids.length > 0);
}
