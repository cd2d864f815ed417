import { expect, it } from 'vitest';
import { sourcesSought } from '../../src/http/arrivals.js';
import { DIALECTS } from '../../src/http/routes/routers.js';

const all = ['home', 'town'].map((slug) => ({ source: { slug } }));
const sources = { all, find: (slug) => all.find(({ source }) => source.slug === slug) };

function sought(path, by = 'token') {
  const dialect = DIALECTS.find(({ paths }) => paths.test(path));
  return sourcesSought({ path, search: '', by, dialect, catalog: { sources } });
}

it('looks for arrivals when a reader opens the root or a shelf, or searches', () => {
  const lists = ['/', '/opds', '/opds/v2/', '/opds/new', '/authors', '/opds/v2/search'];
  for (const path of [...lists, '/search.json', '/solr/books/select', '/torznab/api']) {
    expect(sought(path), path).toEqual(['home', 'town']);
  }
  expect(sought('/opds/search/town')).toEqual(['town']);
  expect(sought('/source/home/all')).toEqual(['home']);
});

it('never looks for a probe, a cover, a download, the sync or a guest', () => {
  const probes = ['/healthz', '/readyz', '/metrics', '/api/status', '/kosync/users/auth'];
  for (const path of [...probes, '/opds/cover/home/x', '/opds/get/1/a.epub']) {
    expect(sought(path), path).toBeUndefined();
  }
  expect(sought('/opds/search/opensearch.xml', 'nothing')).toBeUndefined();
});
