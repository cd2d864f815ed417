import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { maskUrl } from '../../src/config/url-secrets.js';
import { redactor } from '../../src/upstream/remote/secrets/redact.js';
import { loopbackServer } from '../support/loopback-server.js';
import { source } from '../support/source.js';
import { atom, client } from './client-setup.js';

const KEY = '3f2a9c1e-77b0-4d5e-9a41-0c6d8e2b5f17';
const base64 = (text) => Buffer.from(text).toString('base64');
const withPassword = (password) =>
  redactor(source('http://calibre:8080/opds', { auth: { username: 'me', password } }));

describe('redaction', () => {
  const redact = redactor(
    source(`https://books.example.org/api/opds/${KEY}?token=q-value&library_id=Calibre_Library`, {
      auth: { username: 'me', password: 'p@ss wörd/1' },
      headers: {
        authorization: 'Bearer tok3n.value',
        cookie: 'a=c00kie-one; b=c00kie-two',
        'accept-language': 'en-US,en',
      },
    }),
  );

  it.each([
    KEY,
    'q-value',
    'p@ss wörd/1',
    'p%40ss%20w%C3%B6rd%2F1',
    'p%40ss+w%c3%b6rd%2f1',
    'p%2540ss%2520w%25C3%25B6rd%252F1',
    base64('me:p@ss wörd/1'),
    base64(KEY),
    'tok3n.value',
    'c00kie-two',
    'https://books.example.org/get/1?x=y',
    'HTTP://me:x@Books.Example.org:8443/a',
    'https%3A%2F%2Fbooks.example.org%2Fa',
    'books.example.org:8443/a',
    'books.example.org',
  ])('hides %s', (secret) => {
    expect(redact(`See (${secret}).`)).toBe('See ([hidden]).');
  });

  it.each([
    'Calibre_Library',
    'en-US,en',
    'An api for opds, by me',
    'https://example.org/books',
    'https://ebooks.example.org/',
    'https://books.example.org.uk/',
  ])('leaves %s', (text) => {
    expect(redact(text)).toBe(text);
  });

  it.each([
    ['1984', '1984'],
    ['dune', 'Children of dune'],
    ['Harry Potter', 'Harry Potter and the Goblet of Fire'],
    ['a', 'a tale of calibre'],
  ])('with the password %s leaves the title %s, but not a login', (password, title) => {
    const redactWord = withPassword(password);
    expect(redactWord(title)).toBe(title);
    for (const leak of [
      `Password: ${password}`,
      `?pw=${password}`,
      `//me:${password}@x`,
      base64(`me:${password}`),
    ]) {
      expect(redactWord(leak)).toContain('[hidden]');
    }
  });

  it.each([
    "/author/Patrick%20O'Brian/opds?keywords=Science%20Fiction",
    "/opds?author=Patrick+O'Brian&query=%22Science%20Fiction%22",
    "/k/Science%20Fiction/Patrick%20O'Brian/",
    '/Science%20Fiction%20%26%20Fantasy/The%20Secret%20Garden/%C3%89mile%20Zola%20(1840)/?opds',
    '/Kriminalgeschichten/McCaffrey/FANTASY-CLASSICS/Keynesian/1999-2004/secrets-of-the-sea',
    '/%E0%A4%95%E0%A4%B9%E0%A4%BE%E0%A4%A8%E0%A4%BF%E0%A4%AF%E0%A4%BE%E0%A4%81/?sortKey=published',
  ])('leaves the words of %s', (path) => {
    const url = new URL(path, 'http://calibre');
    const words = [
      ...url.pathname.split('/').map(decodeURIComponent),
      ...url.searchParams.values(),
    ];
    const text = `The ${words.join(' and ')} Hall of Fame`;
    expect(redactor(source(url.href))(text)).toBe(text);
  });

  it('hides generated keys, wherever in the URL they are', () => {
    const key = fc
      .uint8Array({ minLength: 12, maxLength: 32 })
      .map((bytes) => createHash('sha256').update(bytes).digest().subarray(0, bytes.length));
    fc.assert(
      fc.property(key, fc.constantFrom('hex', 'base64url', 'base64'), (bytes, encoding) => {
        const text = bytes.toString(encoding);
        const url = `http://calibre/feed/${encodeURIComponent(text)}/all`;
        expect(redactor(source(url))(`See ${text}`)).toBe('See [hidden]');
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('hides a host without a dot only where it is an address', () => {
    expect(withPassword('')('calibre at calibre:8080/opds or http://calibre/')).toBe(
      'calibre at [hidden] or [hidden]',
    );
  });

  it('hides any long password, plain or percent-encoded', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'grapheme', minLength: 13 }), (password) => {
        expect(withPassword(password)(`${password}\n${encodeURIComponent(password)}`)).toBe(
          '[hidden]\n[hidden]',
        );
      }),
      { seed: 1, numRuns: 30 },
    );
  });

  it('covers the text of a fetched feed, and leaves its links working', async () => {
    const server = await loopbackServer((_request, response) => {
      const entry = `<entry xmlns:dc="http://purl.org/dc/terms/"><id>${KEY}</id><title>Emma ${KEY}</title>
        <author><name>${KEY}</name></author><summary>From ${server.origin}/about</summary>
        <dc:identifier>urn:x:${KEY}</dc:identifier><dc:identifier>urn:isbn:9780141439587</dc:identifier>
        <category label="Novels" term="${KEY}" scheme="${server.origin}/tags"/>
        <link rel="http://opds-spec.org/acquisition" type="application/epub+zip" title="${KEY}" href="/${KEY}/1"/></entry>`;
      response.end(atom(`Shelf of ${KEY}`, entry));
    });
    const { feed } = await client(`${server.origin}/api/opds/${KEY}`).fetch();
    expect(feed.title).toBe('Shelf of [hidden]');
    expect(feed.entries[0]).toMatchObject({
      id: KEY,
      title: 'Emma [hidden]',
      authors: [{ name: '[hidden]' }],
      description: 'From [hidden]',
      identifiers: ['urn:isbn:9780141439587'],
      links: [{ href: `${server.origin}/${KEY}/1`, title: '[hidden]' }],
    });
    expect(feed.entries[0].subjects).toEqual([{ name: 'Novels' }]);
  });
});

describe('a masked URL', () => {
  it.each([
    [`http://h/api/opds/${KEY}`, 'http://h/api/opds/****'],
    ['http://h/api/opds/short', 'http://h/api/opds/****'],
    ['http://h/opds/stump_key/v1.2/catalog', 'http://h/opds/****/v1.2/catalog'],
    ['http://h/k/my-device-token/opds', 'http://h/k/****/opds'],
    [
      'http://h/feed?apiKey=abc&author=Austen&u=a8Hk29xQ',
      'http://h/feed?apiKey=****&author=Austen&u=****',
    ],
    ['http://h/?opds&pw=hunter', 'http://h/?opds=&pw=****'],
    ['postgres://me:pw@h/db?password=pw', 'postgres://me:****@h/db?password=****'],
  ])('of %s is %s', (url, masked) => {
    expect(maskUrl(url)).toBe(masked);
  });

  it.each([
    'http://h/opds/v1.2/catalog',
    'http://h/ebooks/search.opds/',
    'http://h/calibre-web/index.php/feed',
    'http://h/MyLibrary/opds',
    'http://h/opds?library_id=Calibre_Library',
  ])('keeps all of %s', (url) => {
    expect(maskUrl(url)).toBe(url);
  });
});
