import { TimeSlice } from '../../../base/slicing/time-slice.js';
import type { FacetField, SearchRequest, ValueCount } from '../../../search/search-request.js';
import type { Catalog } from '../../catalog.js';
import type { SearchOutcome } from '../../searcher.js';
import { type ApiRequest, filteredSearch, readConditions } from '../common-request.js';
import { FACET_FIELDS, isOn, oneOf, refusal } from '../parameters.js';
import { type Condition, readCondition, withConditions } from './conditions.js';
import { rangeCounts, shownValues } from './facet-values.js';
import { type LocalParams, localParams, tagsIn } from './local-params.js';

interface Facet {
  /** Its name in the answer. */
  readonly key: string;
  readonly field: FacetField;
  readonly params: LocalParams;
  readonly options: URLSearchParams;
}

type Pair = readonly [value: string | null, count: number];

const MOST_FACETS = 32;

/** The hits, and Solr's `facet_counts` for them. */
export async function searchWithFacets(
  catalog: Catalog,
  request: ApiRequest,
  given: URLSearchParams,
): Promise<{ outcome: SearchOutcome; facetCounts: object }> {
  const query = given.has('facet') && !isOn(given.get('facet')) ? new URLSearchParams() : given;
  const fields = readFacets(query, 'facet.field', FACET_FIELDS);
  const ranges = readFacets(query, 'facet.range', ['year']);
  const conditions = readConditions(query, 'facet.query');
  const named = namedList(query);
  await catalog.untilLoaded();
  const facets = [...new Set([...fields, ...ranges].map(({ field }) => field))];
  const outcome = await catalog.searcher.search({ ...filteredSearch(request), facets }, request);

  /** A search without the filters that `ex` names, so that a facet can show its other values. */
  const recount = (params: LocalParams, more: readonly Condition[], facets: FacetField[] = []) => {
    const excluded = tagsIn(params, 'ex');
    const kept = request.filters.filter(
      (filter) => !tagsIn(filter.params, 'tag').some((tag) => excluded.includes(tag)),
    );
    const search: SearchRequest = { ...request.search, facets, offset: 0, limit: 0 };
    return catalog.searcher.search(withConditions(search, [...kept, ...more]), request);
  };
  const countsOf = async ({ field, params }: Facet): Promise<readonly ValueCount[]> =>
    (params.has('ex') ? await recount(params, [], [field]) : outcome).facets[field] ?? [];

  const facetCounts = {
    facet_queries: await byKey(conditions, async (condition) => [
      condition.params.get('key') ?? condition.written,
      (await recount(condition.params, [condition])).total,
    ]),
    facet_fields: await byKey(fields, async (facet) => {
      const { key, field, params, options } = facet;
      const all = () =>
        catalog.library().find({ facets: [field], offset: 0, limit: 0 }).facets[field] ?? [];
      const pairs = pairsOf(shownValues(await countsOf(facet), all, options));
      if (isOn(options.get('facet.missing'))) {
        const lacking = readCondition('facet.missing', `-${field}:*`, new URLSearchParams());
        pairs.push([null, (await recount(params, [lacking])).total]);
      }
      return [key, named(pairs)];
    }),
    ...(ranges.length > 0 && {
      facet_ranges: await byKey(ranges, async (facet) => {
        const { counts, ...bounds } = rangeCounts(await countsOf(facet), facet.options);
        return [facet.key, { counts: named(pairsOf(counts)), ...bounds }];
      }),
    }),
  };
  return { outcome, facetCounts };
}

function readFacets(
  query: URLSearchParams,
  parameter: string,
  allowed: readonly FacetField[],
): Facet[] {
  const facets = query.getAll(parameter).flatMap((written) => {
    const params = localParams(parameter, written, query);
    if (params.has('terms')) throw refusal(parameter, 'takes no list of terms');
    return (params.get('v')?.match(/[^\s,]+/g) ?? []).map((name) => ({
      key: params.get('key') ?? name,
      field: oneOf(parameter, name, allowed),
      params,
      options: optionsOf(name, params, query),
    }));
  });
  if (facets.length <= MOST_FACETS) return facets;
  throw refusal(parameter, `may be given ${MOST_FACETS} times at most`);
}

/** A field's own `f.NAME.facet.…` comes first, then a local param, then the request's. */
function optionsOf(name: string, params: LocalParams, query: URLSearchParams): URLSearchParams {
  const prefix = `f.${name}.`;
  const own = [...query].flatMap(([key, value]): [string, string][] =>
    key.startsWith(prefix) ? [[key.slice(prefix.length), value]] : [],
  );
  return new URLSearchParams([...own, ...params, ...query]);
}

function pairsOf(counts: readonly ValueCount[]): Pair[] {
  return counts.map(({ value, count }) => [value, count]);
}

function namedList(query: URLSearchParams): (pairs: readonly Pair[]) => object {
  const style = oneOf('json.nl', query.get('json.nl') || 'flat', ['flat', 'map', 'arrarr']);
  if (style === 'flat') return (pairs) => pairs.flat();
  if (style === 'arrarr') return (pairs) => pairs;
  return (pairs) => Object.fromEntries(pairs.map(([value, count]) => [value ?? '', count]));
}

/** One after the other, so that other requests get their turn between the searches. */
async function byKey<T>(
  items: readonly T[],
  entry: (item: T) => Promise<readonly [string, unknown]>,
): Promise<object> {
  const entries = [];
  const slice = new TimeSlice();
  for (const item of items) {
    entries.push(await entry(item));
    if (slice.spent) await slice.pause();
  }
  return Object.fromEntries(entries);
}
