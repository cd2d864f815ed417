import { hash } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { until } from '../../support/until.js';
import { indexer, KEY, largeBook, sendsFiles, torznabOf } from './indexer.js';

const DUNE = [{ title: 'Dune', author: 'Frank Herbert' }];
const MIB = 2 ** 20;
const downloads = ({ requests }) => requests.filter(({ url }) => url.includes('/files/')).length;
const emptyCache = (app) => rmSync(join(app.dir, 'kept'), { recursive: true });

it('is private, has no tracker and no token, and describes the book', async () => {
  const { upstream, torrent } = await indexer(DUNE);
  const book = largeBook();
  sendsFiles(upstream, () => book);
  const { bytes, content, seed } = await torrent('t=search');
  expect(Object.keys(content)).toEqual(['info', 'url-list']);
  expect(content.info).toMatchObject({ private: 1, length: book.length, 'piece length': MIB });
  expect(Buffer.from(content.info.name).toString()).toBe('Frank Herbert - Dune.epub');
  const pieces = [0, 1, 2, 3].map((n) => hash('sha1', book.subarray(n * MIB, (n + 1) * MIB)));
  expect(Buffer.from(content.info.pieces).toString('hex')).toBe(pieces.join(''));
  expect(bytes.includes(KEY)).toBe(false);
  expect(seed).not.toContain('?');
});

it('is seeded from the bytes that were hashed, also after a restart', async () => {
  const { app, upstream, torrent } = await indexer(DUNE);
  let version = 0;
  sendsFiles(upstream, () => largeBook(version++));
  const { seed } = await torrent('t=search');
  const { fetched } = torznabOf(await app.restart());
  const { body } = await fetched(seed).set('range', 'bytes=2000000-2000099').expect(206);
  expect(body).toEqual(largeBook(0).subarray(2_000_000, 2_000_100));
  await fetched(seed).set('range', 'bytes=9000000-').expect(416);
  expect(downloads(upstream)).toBe(1);
});

it('fetches bytes that are gone once, and refuses others', async () => {
  const { app, upstream, torrent, fetched } = await indexer(DUNE);
  const { seed } = await torrent('t=search');
  emptyCache(app);
  const { body } = await fetched(seed).expect(200);
  expect(body).toEqual(upstream.fileOf(DUNE[0]));

  emptyCache(app);
  sendsFiles(upstream, largeBook);
  for (let turn = 0; turn < 5; turn++) await fetched(seed).expect(410);
  expect(downloads(upstream)).toBe(3);
});

it('has a seed that opens nothing else', async () => {
  const { torrent, fetched } = await indexer(DUNE);
  const { seed } = await torrent('t=search');
  await fetched(seed.replace('/torznab/seed/', '/opds/file/')).expect(401);
  await fetched(seed.replace('/torznab/seed/', `/k/${KEY}/opds/file/`)).expect(404);
  await fetched(seed.replace('/home/', '/home/A')).expect(404);
});

it('stops seeding to a reader who may no longer see the book', async () => {
  const kid = { name: 'kid', password: 'a secret', tokens: ['the-childs-token'] };
  const { app, settings, torrent, fetched } = await indexer(DUNE, { users: [kid] });
  const theirs = await torrent('t=search', '&apikey=the-childs-token');
  const owners = await torrent('t=search');
  await fetched(theirs.seed).expect(200);
  for (const users of [[{ ...kid, hide: 'title:dune' }], []]) {
    await app.reload({ ...settings, users });
    await fetched(theirs.seed).expect(404);
    await fetched(owners.seed).expect(200);
  }
});

it('is not made of a login page', async () => {
  const { upstream, items, fetched } = await indexer(DUNE);
  sendsFiles(upstream, () => '<html>Sign in</html>');
  await fetched((await items('t=search'))[0].link).expect(502);
});

it('is ready for a program that gave up waiting and asks again', async () => {
  const { app, upstream, items, torrent } = await indexer(DUNE);
  const waiting = [];
  upstream.intercept(({ url }, response) => url.startsWith('/files/') && waiting.push(response));
  const first = get((await items('t=search'))[0].link).on('error', () => {});
  await until(() => expect(waiting).toHaveLength(1));
  first.destroy();
  await until(async () => expect((await app.get('/metrics')).text).toContain('status="499"'));
  waiting[0].end(largeBook());
  await until(() => expect(readdirSync(join(app.dir, 'kept')).join()).toMatch(/made-\S+\.json/));
  expect((await torrent('t=search')).content.info.length).toBe(largeBook().length);
  expect(downloads(upstream)).toBe(1);
});
