import type { Catalog } from '../../catalog.js';
import { readApiRequest } from '../common-request.js';
import { docOf, missingOf, resultOf } from '../docs.js';
import { isOn } from '../parameters.js';
import { searchWithFacets } from './facet-counts.js';
import { highlighting } from './highlighting.js';
import { ignoredIn, refuseUnsupported } from './unsupported.js';

const ROWS = 10;

export async function solrAnswer(catalog: Catalog, query: URLSearchParams): Promise<object> {
  const started = catalog.clock.now();
  refuseUnsupported(query);
  const request = readApiRequest(query, ROWS);
  const { outcome, facetCounts } = await searchWithFacets(catalog, request, query);
  const missing = missingOf(outcome);
  return {
    responseHeader: {
      status: 0,
      QTime: catalog.clock.now() - started,
      partialResults: missing && true,
      missing,
      ignored: ignoredIn(query),
    },
    response: await resultOf(catalog, request, outcome),
    facet_counts: facetCounts,
    highlighting: isOn(query.get('hl'))
      ? await highlighting(outcome.hits.map(docOf), request.search, query)
      : undefined,
  };
}
