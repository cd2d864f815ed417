import { describe, expect, it } from 'vitest';
import { until } from '../support/until.js';
import { asked, keeping, onDisk, statusOf, untilStatus } from './keeping.js';

const probes = (upstream) => upstream.requests.filter(({ url }) => url === '/opds').length;

/** Lets a download wait on a source that hangs, until that is known to be down. */
async function hung(options) {
  const setup = await keeping(options);
  const { app, upstream, books } = setup;
  upstream.intercept(() => true);
  const before = probes(upstream);
  const download = app.get(books[0].href).then((response) => response);
  await until(() => expect(asked(upstream)).toHaveLength(1));
  await app.clock.advance(2000);
  await until(() => expect(probes(upstream)).toBe(before + 1));
  await app.clock.advance(5000);
  return { ...setup, first: await download };
}

describe('a source that stops answering', () => {
  it('costs one reader 7 seconds, and the next none', async () => {
    const { app, upstream, books, first } = await hung();
    expect(first.status).toBe(504);
    expect(first.text).toContain('Home: the server is not answering');
    await app.get(books[1].href).expect(504, /will be fetched when it answers again/);
    await app.get(books[1].cover).expect(200).expect('cache-control', 'no-store');
    await app.get('/opds/source/home/search?q=x').expect(504);
    expect(asked(upstream)).toHaveLength(1);
    expect(await statusOf(app)).toMatchObject({ state: 'ok', reachable: false });
  });

  it('comes back by itself, and what was asked for meanwhile is fetched', async () => {
    const { app, upstream, books } = await hung();
    await app.get(books[1].href).expect(504);
    upstream.heal();
    await until(async () => {
      await app.clock.advance(200);
      expect(await statusOf(app)).toMatchObject({ reachable: true, kept: 2 });
    });
    await upstream.stop();
    expect(await app.bytes(books[1].href)).toEqual(books[1].bytes);
    expect(await app.allTitles('/opds/popular')).not.toContain(books[0].title);
  });

  it('gives placeholders for all covers after one short wait, and keeps none', async () => {
    const { app, upstream, books } = await keeping({ books: 9 });
    const waiting = [];
    upstream.intercept((_, response) => waiting.push(response));
    const covers = books.map(({ cover }) => cover);
    const first = Promise.all(covers.slice(0, 6).map((cover) => app.bytes(cover)));
    await until(() => expect(waiting).toHaveLength(6));
    await app.clock.advance(1200);
    const [placeholder] = await first;
    for (const cover of covers) expect(await app.bytes(cover)).toEqual(placeholder);
    expect(onDisk(app, /cover/)).toEqual([]);
    upstream.heal();
    for (const response of waiting) response.end('GIF89a late');
    await until(async () => expect(String(await app.bytes(covers[0]))).toBe('GIF89a late'));
  });
});

it('takes a source that refuses connections as down, and uses it the moment it is back', async () => {
  const { app, upstream, books } = await keeping({ keep: 'none' });
  await upstream.stop();
  await app.get(books[0].href).expect(502);
  expect(await statusOf(app)).toMatchObject({ reachable: false });
  await upstream.restart();
  await app.bytes(books[0].href);
  expect(await statusOf(app)).toMatchObject({ reachable: true, outage: null });
});

it('crawls a source again when it is back, without sitting out the back-off', async () => {
  const { app, upstream } = await keeping();
  await upstream.stop();
  await app.post('/opds/refresh').expect(502);
  await upstream.restart();
  await app.clock.advance(2000);
  await untilStatus(app, { reachable: true, state: 'ok' });
});

it('does not take one slow or broken file for a source that is down', async () => {
  const { app, upstream, books } = await keeping();
  const waiting = [];
  upstream.intercept(({ url }, response) => url.startsWith('/files/') && waiting.push(response));
  const download = app
    .get(books[0].href)
    .responseType('blob')
    .then(({ body }) => body);
  await until(() => expect(waiting).toHaveLength(1));
  const answered = `opds_upstream_requests_total{source="home"} ${upstream.requests.length}`;
  await app.clock.advance(2000);
  await until(async () => expect((await app.get('/metrics')).text).toContain(answered));
  await app.clock.advance(3900);
  const failure = app.get(books[1].href).then(({ status }) => status);
  await until(() => expect(waiting).toHaveLength(2));
  waiting[1].writeHead(503).end();
  expect(await failure).toBe(502);
  await app.clock.advance(4000);
  waiting[0].end(books[0].bytes);
  expect(await download).toEqual(books[0].bytes);
  expect(await statusOf(app)).toMatchObject({ reachable: true });
});
