import { validateHeaderValue } from 'node:http';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bookFileName } from '../../src/opds/book-file-name.js';
import {
  attachment,
  nameInUrl,
  readNameInUrl,
  survivesInUrl,
} from '../../src/proxy/links/download-name.js';
import { createSealer } from '../../src/proxy/links/sealer.js';
import { source } from '../support/source.js';

const home = source('http://127.0.0.1:8080/api/opds/KEY');
const sealer = createSealer('a secret');
const urls = fc.oneof(
  fc.webUrl({ withQueryParameters: true }),
  fc.webPath().map((path) => `${home.url}/${path}`),
  fc.webPath().map((path) => `http://127.0.0.1:8080/${path}`),
);

it('opens what it sealed', () =>
  fc.assert(
    fc.property(urls, (url) => {
      expect(sealer.open(home, 'feed', sealer.seal(home, 'feed', { url })).url).toBe(url);
    }),
    { seed: 1 },
  ));

it('refuses a link with any character changed, added or removed', () =>
  fc.assert(
    fc.property(
      urls,
      fc.nat(),
      fc.nat(1),
      fc.string({ maxLength: 1 }),
      (url, at, removed, added) => {
        const sealed = sealer.seal(home, 'feed', { url });
        const changed = [...sealed].toSpliced(at % (sealed.length + 1), removed, added).join('');
        fc.pre(changed !== sealed);
        expect(() => sealer.open(home, 'feed', changed)).toThrow('not valid');
      },
    ),
    { seed: 2, numRuns: 1000 },
  ));

it('binds a link to its secret, its source, its purpose and its file name', () => {
  const sealed = sealer.seal(home, 'file/a.epub', { url: `${home.url}/1` });
  expect(() => createSealer('another').open(home, 'file/a.epub', sealed)).toThrow('not valid');
  expect(() => sealer.open({ ...home, slug: 'other' }, 'file/a.epub', sealed)).toThrow('not valid');
  expect(() => sealer.open(home, 'cover', sealed)).toThrow('not valid');
  expect(() => sealer.open(home, 'file/a.html', sealed)).toThrow('not valid');
});

it('follows a source to its new address and key', () => {
  const sealed = sealer.seal(home, 'feed', { url: `${home.url}/series/6` });
  const moved = source('https://127.0.0.2/api/opds/NEW');
  expect(sealer.open(moved, 'feed', sealed).url).toBe('https://127.0.0.2/api/opds/NEW/series/6');
});

it('opens the links that readers have saved', () => {
  expect(sealer.open(home, 'feed', 'nxfOcquF58hu-R0YiZkf6ZHVguPfrHcw').url).toBe(
    `${home.url}/series/6?page=2`,
  );
});

it('makes a plain URL and a legal header of any title and author', () => {
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string(), fc.constant('\ud800\r\n"'));
  fc.assert(
    fc.property(text, text, (title, author) => {
      const name = bookFileName(title, author);
      expect(nameInUrl(name, { name: 'pdf', extension: 'pdf' })).toMatch(
        /^[A-Za-z0-9][\w-]*\.pdf$/,
      );
      const header = attachment(`${name}.pdf`);
      validateHeaderValue('content-disposition', header);
      expect(decodeURIComponent(/filename="([ !#-~]+)"/.exec(header)[1])).toBe(`${name}.pdf`);
    }),
    { seed: 3, numRuns: 500 },
  );
});

it('knows which names survive being spelled in a URL', () => {
  const name = fc.string({ unit: fc.constantFrom(...'aZ9 -_.é'), minLength: 1, maxLength: 6 });
  const agrees = (text) =>
    survivesInUrl(text) === (readNameInUrl(nameInUrl(text, undefined)).name === text);
  fc.assert(fc.property(name, agrees), { seed: 1, numRuns: 2000 });
});

it('seals a link the same whatever it has sealed before, though it keeps its cipher', () =>
  fc.assert(
    fc.property(urls, (url) => {
      const fresh = createSealer('a secret').seal(home, 'cover', { url });
      expect(sealer.seal(home, 'cover', { url })).toBe(fresh);
    }),
    { seed: 4 },
  ));
