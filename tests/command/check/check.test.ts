import { describe, expect, it } from 'vitest';
import { check } from '../../../src/command/check.js';
import { FEED, load } from '../../config/load.js';
import { fakeClock } from '../../support/fake-clock.js';
import { loopbackServer } from '../../support/loopback-server.js';
import { mockCatalog } from '../../support/mock-catalog.js';
import { lacks, program } from '../../support/prerequisites.js';
import { source } from '../../support/source.js';
import { atom, sendFeed } from '../../upstream/client-setup.js';
import { tlsServer } from '../../upstream/tls-server.js';

async function checked(sources, offline = false) {
  const lines = [];
  const config = { ...load(FEED).config, sources };
  const passed = await check(config, {
    offline,
    clock: fakeClock(),
    print: (line) => lines.push(line),
  });
  return { passed, output: lines.join('\n') };
}

const folder = (href) =>
  `<entry><title>Folder</title><link rel="subsection" type="application/atom+xml" href="${href}"/></entry>`;

describe('check', () => {
  it.each([
    [{}, 'inline template'],
    [{ search: 'description' }, 'OpenSearch description'],
    [{ version: 2 }, 'OPDS 2 template'],
  ])('says what it found in a sound source: %j', async (options, kind) => {
    const catalog = await mockCatalog({ books: 1200, ...options });
    const { passed, output } = await checked([source(catalog.url)]);
    expect(passed).toBe(true);
    expect(output).toMatch(/ok +catalog: "Mock Catalog", with 1 folder and 0 books/);
    expect(output).toMatch(/ok +index: .* 1,200 books/);
    expect(output).toContain(`search: by ${kind}.`);
    expect(catalog.requests.length).toBeLessThan(5);
  });

  it('goes on to the other sources after a wrong login', async () => {
    const catalog = await mockCatalog({ auth: { username: 'me', password: 'right-one' } });
    const { passed, output } = await checked([
      source(catalog.url, { auth: { username: 'me', password: 'wrong-one' } }),
      source(catalog.url, { name: 'Second', auth: { username: 'me', password: 'right-one' } }),
    ]);
    expect(passed).toBe(false);
    expect(output).toMatch(/problem .*Check feeds\[0\]\.auth.*\n\nSecond .*\n +ok/);
    expect(output).toContain('Found problems in 1 of 2 sources.');
    expect(output).not.toContain('-one');
  });

  it('suggests the catalog that a web page advertises, without its key', async () => {
    const server = await loopbackServer((_request, response) =>
      response.end(
        '<html><head><link rel="related" type="application/atom+xml;profile=opds-catalog" href="/opds?apikey=HUSH"></head></html>',
      ),
    );
    const { passed, output } = await checked([source(server.origin)]);
    expect(passed).toBe(false);
    expect(output).toContain(`set feeds[0].url to ${server.origin}/opds?apikey=****`);
  });

  it.each([
    [true, /ok +catalog: "Shelf"/],
    [false, /Check that feeds\[0\]\.url is the OPDS address/],
  ])(
    'looks below a web page that advertises nothing (catalog there: %s)',
    async (exists, advice) => {
      const server = await loopbackServer(({ url }, response) =>
        response.end(exists && url === '/books/opds' ? atom() : '<html><body>Books</body></html>'),
      );
      expect((await checked([source(`${server.origin}/books/`)])).output).toMatch(advice);
    },
  );

  it.skipIf(lacks(program('openssl'), 'openssl'))('explains an untrusted certificate', async () => {
    const { output } = await checked([source((await tlsServer(sendFeed)).origin)]);
    expect(output).toMatch(/problem .*NODE_EXTRA_CA_CERTS/);
  });

  it.each([
    [{ search: false }, 'auto', true, /note +search: the catalog offers no search/],
    [
      { crawlable: false },
      0,
      true,
      /note +index: nothing would be indexed.*feeds\[0\]\.poll_depth/,
    ],
    [{ crawlable: false, search: false }, 0, false, /problem +search: .*nothing indexed either/],
    [{ crawlable: false }, 'auto', true, /ok +index: a crawl reads all its folders/],
    [{ crawlable: false, search: false }, 1, true, /ok +index: a crawl reads 1 level of folders/],
    [
      { books: 0 },
      'auto',
      true,
      /note +index: nothing would be indexed: the catalog lists no books/,
    ],
  ])('judges %j at depth %s', async (options, pollDepth, passed, words) => {
    const catalog = await mockCatalog(options);
    expect(await checked([source(catalog.url, { pollDepth })])).toEqual({
      passed,
      output: expect.stringMatching(words),
    });
  });

  it('reports a listing and a search that fail below a sound root', async () => {
    const catalog = await mockCatalog();
    catalog.failFrom({ page: 1, status: 500 });
    const { passed, output } = await checked([source(catalog.url)]);
    expect(passed).toBe(false);
    expect(output).toMatch(/problem +index: .*500.*\n.*a trial search failed/);
  });

  it('does not get lost in endless folders', async () => {
    const server = await loopbackServer(({ url }, response) =>
      response.end(atom('Maze', folder(`${url}a`))),
    );
    const { output } = await checked([source(server.origin, { pollDepth: 1000 })]);
    expect(output).toContain('its first pages have no books');
    expect(server.requests).toHaveLength(13);
  });

  it('prints the config and asks nobody when offline', async () => {
    const server = await loopbackServer(sendFeed);
    const { passed, output } = await checked(
      [source(server.origin, { auth: { username: 'me', password: 'HUSH' } })],
      true,
    );
    expect(passed).toBe(true);
    expect(output).toContain('password: "****"');
    expect(server.requests).toEqual([]);
  });
});
