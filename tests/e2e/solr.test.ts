import { describe, expect, it } from 'vitest';
import { BOOKS, QUERIES } from '../http/solr-queries.js';
import { crawled } from '../support/aggregator.js';
import { lacksSolr, solrServer } from '../support/solr.js';

/** All of an answer that doesn't depend on ranking. */
const gist = ({ response, facet_counts: facets = {}, highlighting, error }) => ({
  error,
  numFound: response?.numFound,
  titles: response?.docs.map(({ title }) => title).sort(),
  queries: facets.facet_queries ?? {},
  fields: facets.facet_fields ?? {},
  ranges: facets.facet_ranges ?? {},
  highlighting,
});

describe.skipIf(lacksSolr())('beside a real Solr with the same books', () => {
  const solr = solrServer();

  it('gives the same books, counts and highlights', async () => {
    const { app } = await crawled({ books: BOOKS });
    const { docs } = (await app.json('/solr/books/select?rows=100')).response;
    await solr.add(
      docs.map(({ key, title, author_name, subject, language, format, first_publish_year }) => ({
        ...{ key, title, subject, language, format },
        ...{ author: author_name, year: first_publish_year },
      })),
    );
    for (const written of QUERIES) {
      const query = new URLSearchParams(written.split('&').map((pair) => pair.split(/=(.*)/s, 2)));
      query.set('rows', '100');
      if (!query.has('q') && !query.has('q.alt')) query.set('q', '*:*');
      const ours = await app.get(`/solr/books/select?${query}`);
      // Our default of AND gives way to `mm`, so there Solr runs on its own default.
      if (/\bmm=/.test(written) && !written.endsWith('mm=1&defType=lucene'))
        query.set('q.op', 'OR');
      expect.soft(gist(ours.body), written).toEqual(gist(await solr.select(query)));
    }
  });
});
