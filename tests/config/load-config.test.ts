import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE } from '../../src/base/clock.js';
import { withTitles } from '../../src/config/with-titles.js';
import { source } from '../support/source.js';
import { FEED, load } from './load.js';

const feed = (keys) => load(`${FEED}${keys.replace(/^/gm, '    ')}`).config.sources[0];
const server = (keys) => load(`${FEED}server: ${keys}`).config.server;
const named = (...names) =>
  load(JSON.stringify({ feeds: names.map((name) => ({ name, url: 'http://h/' })) })).config.sources;

describe('a config file', () => {
  it('needs no more than a feed', () => {
    expect(load(FEED)).toEqual({
      file: 'config.yaml',
      warnings: [],
      config: {
        server: {
          port: 8080,
          title: 'OPDS Aggregator',
          pageSize: 60,
          tokens: [],
          users: [],
          trustProxy: false,
          folderRoots: [expect.stringMatching(/home$/), '/books'],
        },
        search: { timeout: 3000 },
        storage: { dir: 'home/.local/share/opds-aggregator', keepLimit: 2e9 },
        wanted: {},
        convert: {},
        sources: [source('http://home.test/opds')],
        sourceDefaults: { pageSize: 60, interval: 21_600_000, checkNew: 60_000 },
        debug: false,
      },
    });
  });

  it('is looked for in the documented order', () => {
    const folders = ['', 'home/.config/opds-aggregator/', 'xdg/opds-aggregator/'];
    const paths = folders.flatMap((folder) => [`${folder}config.yaml`, `${folder}config.yml`]);
    for (const [index, path] of paths.entries()) {
      const files = Object.fromEntries(paths.slice(index).map((each) => [each, FEED]));
      expect(load(undefined, { files, env: { XDG_CONFIG_HOME: '$PWD/xdg' } }).file).toBe(path);
    }
  });

  const sample = `server:\n  title: Bücher 本\n  auth:\n    username: me\n    password: 007\n${FEED}    poll_depth: 2\n`;
  it.each([
    ['with a byte-order mark', `\ufeff${sample}`],
    ['as UTF-16LE', Buffer.from(`\ufeff${sample}`, 'utf16le')],
    ['as UTF-16BE', Buffer.from(`\ufeff${sample}`, 'utf16le').swap16()],
    ['as UTF-16 without a mark', Buffer.from(sample, 'utf16le')],
    ['with CRLF', sample.replaceAll('\n', '\r\n')],
    [
      'with no-break spaces',
      sample.replace(/ {2}|(?<=[:-]) /g, (gap) => '\u00a0'.repeat(gap.length)),
    ],
    ['with CR', sample.replaceAll('\n', '\r')],
    ['with quoted numbers', sample.replace(/\d+/g, '"$&"')],
    ['with document markers', `---\n${sample}---\n# Nothing more\n`],
  ])('is the same when saved %s', (_name, content) => {
    expect(load(content)).toEqual(load(sample));
  });

  it.each(['007', '1e3', '0x10', '1.50', 'true', 'no', '2026-01-01', '12:30', 'a#b'])(
    'keeps the password %s',
    (password) => {
      expect(feed(`auth:\n  username: me\n  password: ${password}`).auth.password).toBe(password);
    },
  );

  it('takes empty sections and values as unset', () => {
    const empties = `server:\n  addr: ""\n  title:\n  auth: ~\npolling: null\n${FEED}    auth: {}\n    poll_depth:\n  -\n`;
    expect(load(empties)).toEqual(load(FEED));
  });

  it('expands anchors and merges', () => {
    const feeds = Array.from(
      { length: 200 },
      (_, n) => `  - {<<: *shared, name: n${n}, poll_depth: 1}\n`,
    );
    const { config, warnings } = load(
      `x-all: &shared {url: "http://h/", poll_depth: 3, auth: {username: me}}\nfeeds:\n${feeds.join('')}`,
    );
    expect(config.sources[199]).toMatchObject({
      pollDepth: 1,
      auth: { username: 'me', password: '' },
    });
    expect(warnings).toEqual([]);
  });

  it.each([
    ['poll_depth: Auto', { pollDepth: 'auto' }],
    ['poll_depth: 0', { pollDepth: 0 }],
    [
      'poll_depth: -1\nmax_entries: -1\nmax_paginate: -1',
      { pollDepth: 0, pageSize: 60, maxPaginate: 0 },
    ],
    [
      'poll_depth: 2.0\nmax_entries: 0x10\nmax_paginate: 2.5',
      { pollDepth: 2, pageSize: 16, maxPaginate: 2 },
    ],
    ['max_books: 50_000', { maxBooks: 50_000 }],
    ['interval: 1h30m', { interval: 90 * MINUTE }],
    ['interval: 1.5h', { interval: 90 * MINUTE }],
    ['interval: 1m500ms', { interval: 60_500 }],
    ['headers: {X-Api-Key: 007}', { headers: { 'x-api-key': '007' } }],
  ])('reads %j', (keys, expected) => {
    expect(feed(keys)).toMatchObject(expected);
  });

  it.each([
    ['{addr: "127.0.0.1:81"}', { host: '127.0.0.1', port: 81 }],
    ['{addr: "[::1]:0"}', { host: '::1', port: 0 }],
    ['{addr: ":http"}', { port: 80 }],
    ['{addr: 81}', { port: 81 }],
    ['{default_max_entries: 0}', { pageSize: 0 }],
    [
      '{base_url: "https://example.org:8443/books/"}',
      { baseUrl: 'https://example.org:8443/books' },
    ],
    ['{trust_proxy: true}', { trustProxy: true }],
    ['{trust_proxy: 1}', { trustProxy: 1 }],
    ['{trust_proxy: [loopback, 10.0.0.0/8]}', { trustProxy: 'loopback,10.0.0.0/8' }],
  ])('reads the server %s', (keys, expected) => {
    expect(server(keys)).toMatchObject(expected);
  });

  it("moves a login out of a feed's URL", () => {
    const { sources } = load(
      'feeds: [{name: a, url: "HTTP://me:p%40ss@Home.test:80/opds?a=1#top"}]',
    ).config;
    expect(sources[0]).toMatchObject({
      url: 'http://home.test/opds?a=1',
      auth: { username: 'me', password: 'p@ss' },
    });
  });

  it.each([
    ['data', {}, 'etc/data'],
    ['~/data', {}, 'home/data'],
    ['data', { OPDS_DATA_DIR: 'other' }, 'other'],
    ['', { XDG_DATA_HOME: '$PWD/xdg' }, 'xdg/opds-aggregator'],
  ])('finds the data folder "%s" with %j', (dir, env, expected) => {
    const files = { 'etc/my.yaml': `${FEED}storage: {dir: "${dir}"}` };
    expect(load(undefined, { file: 'etc/my.yaml', files, env }).config.storage.dir).toBe(expected);
  });
});

describe('a slug', () => {
  it.each([
    ['My Home_Library!', 'my-home-library'],
    ['- a & b -', 'a-b'],
    ['Bücher', 'bcher'],
    ['İK', 'k'],
    ['Мои Books', 'books'],
  ])('of %s is %s', (name, slug) => {
    expect(named(name)[0].slug).toBe(slug);
  });

  it('depends on the name alone when that has no Latin letters', () => {
    const [first, second] = named('Флибуста', '青空 文庫').map(({ slug }) => slug);
    expect(first).toMatch(/^source-[a-z\d]{6}$/);
    expect(second).not.toBe(first);
    expect(named('青空 文庫')[0].slug).toBe(second);
  });

  it('keeps its leading dash where that alone tells two names apart', () => {
    expect(named('Мои Books', 'Books').map(({ slug }) => slug)).toEqual(['-books', 'books']);
  });
});

describe('variables', () => {
  const FEED_0 = { OPDS_FEED_0_NAME: 'A', OPDS_FEED_0_URL: 'http://a.test/' };

  it('override the file key by key, unless they are empty', () => {
    const env = {
      OPDS_AUTH_PASSWORD: ' new \r',
      OPDS_SERVER_TITLE: '',
      OPDS_POLLING_INTERVAL: '1h',
      OPDS_DEBUG: 'true',
      OPDS_SERVER_TOKENS: 'kitchen-kobo, bedroom-kindle',
    };
    const { config } = load(`${FEED}server: {title: Mine, auth: {username: me, password: old}}`, {
      env,
    });
    expect(config).toMatchObject({
      server: {
        title: 'Mine',
        auth: { username: 'me', password: ' new ' },
        tokens: ['kitchen-kobo', 'bedroom-kindle'],
      },
      sources: [{ interval: HOUR }],
      debug: true,
    });
  });

  it('replace all the feeds of the file, in the order of their numbers', () => {
    const env = {
      OPDS_FEED_10_NAME: 'C',
      OPDS_FEED_10_URL: 'http://c.test/',
      OPDS_FEED_2_NAME: 'B',
      OPDS_FEED_2_URL: 'http://b.test/',
      ...FEED_0,
    };
    const { sources } = load(`${FEED}  - name: Broken\n`, { env }).config;
    expect(sources.map(({ name, configKey }) => name + configKey)).toEqual([
      'Afeeds[0]',
      'Bfeeds[2]',
      'Cfeeds[10]',
    ]);
  });

  it('work without a file, and read secrets from files', () => {
    const env = {
      OPDS_FEED_0_NAME: 'A',
      OPDS_FEED_0_URL_FILE: 'url',
      OPDS_FEED_0_AUTH_USERNAME: 'me',
      OPDS_FEED_0_AUTH_PASSWORD_FILE: 'password',
    };
    const loaded = load(undefined, {
      env,
      files: { url: 'http://a.test/\n', password: '\ufeff007\r\n' },
    });
    expect(loaded.file).toBeUndefined();
    expect(loaded.config.sources[0]).toMatchObject({
      url: 'http://a.test/',
      auth: { password: '007' },
    });
  });

  it.each([
    [{ OPDS_FEED_0_URL: 'http://a.test/' }, 'OPDS_FEED_0_NAME is not set'],
    [{ OPDS_SERVER_DEFAULT_MAX_ENTRIES: 'many' }, 'OPDS_SERVER_DEFAULT_MAX_ENTRIES is ignored'],
    [
      { OPDS_SERVER_ADR: ':1', OPDS_AGGREGATOR_SERVICE_HOST: 'x' },
      'Did you mean OPDS_SERVER_ADDR?',
    ],
  ])('%j are passed over with a warning', (env, warning) => {
    const { config, warnings } = load(FEED, { env });
    expect(config).toEqual(load(FEED).config);
    expect(warnings).toEqual([expect.stringContaining(warning)]);
  });
});

describe('catalogs given as arguments', () => {
  const env = {
    OPDS_FEED_0_NAME: 'A',
    OPDS_SERVER_ADDR: ':81',
    OPDS_DATA_DIR: 'data',
    OPDS_STORAGE_URL: 'postgres://db.test/opds',
  };
  const given = (...urls) => load('not: [valid', { urls, env }).config;

  it('replace the file and the feed variables, under names that reveal nothing', () => {
    expect(given('http://me:pw@a.test/', 'http://b.test/')).toMatchObject({
      server: { port: 81 },
      sources: [
        { name: 'Catalog 1', url: 'http://a.test/', auth: { password: 'pw' } },
        { slug: 'catalog-2' },
      ],
    });
  });

  it('get a store of their own, which outlasts a change of password', () => {
    const { storage } = given('http://me:old@a.test/');
    expect(storage).toEqual({ dir: expect.stringMatching(/^data\/urls\/[\w-]+$/), keepLimit: 2e9 });
    expect(given('http://me:new@a.test/').storage).toEqual(storage);
    expect(given('http://b.test/').storage).not.toEqual(storage);
  });

  it('are renamed after their titles, with slugs that differ', () => {
    const config = withTitles(given(...Array(4).fill('http://a.test/')), [
      'My\nBooks',
      'my books',
      undefined,
      'Catalog 3',
    ]);
    expect(config.sources.map(({ name, slug }) => [name, slug])).toEqual([
      ['My Books', 'my-books'],
      ['my books (2)', 'my-books-2'],
      ['Catalog 3', 'catalog-3'],
      ['Catalog 3 (2)', 'catalog-3-2'],
    ]);
  });
});
