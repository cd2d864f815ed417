import { expect, it } from 'vitest';
import { FEED, load, problems } from './load.js';

const folder = (path) => `feeds: [{name: Shelf, path: "${path}"}]`;

it('finds a folder from where its path was written, and keeps the path out of its URL', () => {
  const files = { 'etc/opds.yaml': folder('books') };
  const [source] = load(undefined, { files, file: 'etc/opds.yaml' }).config.sources;
  expect(source.path).toBe('etc/books');
  expect(source.url).toMatch(/^http:\/\/[a-z\d]+\.folder\.invalid\/$/);

  const env = { OPDS_FEED_0_NAME: 'Shelf', OPDS_FEED_0_PATH: 'books' };
  expect(load(undefined, { files, file: 'etc/opds.yaml', env }).config.sources[0].path).toBe(
    'books',
  );
  expect(load(folder('~/Books/')).config.sources[0].path).toBe('home/Books');
  expect(load(undefined, { urls: ['Books'] }).config.sources[0].path).toBe('Books');
});

it('refuses a feed with both a path and a URL', () => {
  expect(problems(`${FEED}    path: books`)).toContain('feeds[0].path takes the place of a url');
});

it.each([
  ['0', 0],
  ['0s', 0],
  ['90s', 90_000],
])('reads check_new: %s', (written, value) => {
  expect(load(`${FEED}polling: {check_new: ${written}}`).config.sources[0].checkNew).toBe(value);
});

it('has Open Library only when it is enabled', () => {
  expect(load(`${FEED}open_library: {url: "http://ol.test/"}`).config.openLibrary).toBeUndefined();
  expect(
    load(`${FEED}open_library: {enabled: yes, url: "http://ol.test/"}`).config.openLibrary,
  ).toEqual({
    url: 'http://ol.test',
    coversUrl: 'https://covers.openlibrary.org',
  });
  expect(problems(`${FEED}open_library: {enabled: ture}`)).toContain('must be true or false');
});

it.each(['172.17.0/16', '10.0.0.0/0', '10.0.0.0/33'])('refuses trust_proxy: %s', (range) => {
  expect(problems(`${FEED}server: {trust_proxy: ${range}}`)).toContain(
    'server.trust_proxy must be',
  );
});
