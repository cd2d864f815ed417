import { describe, expect, it } from 'vitest';
import { aggregator, crawled } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { read } from './read-page.js';
import { OWNER, READING_LIST, sampleLibrary, stall, TOKENS } from './sample-library.js';

const upload = (app, content) => app.post('/wanted').attach('list', Buffer.from(content), 'a.csv');

describe('lists', () => {
  it('page on to the end, and point to their twins in OPDS', async () => {
    const { app } = await crawled({ books: 5, server: { default_max_entries: 2 } });
    const second = await read(app.get((await read(app.get('/all'))).href('Next')));
    expect(second.text).toContain('3–4 of 5');
    const twins = second.all('link').filter(({ rel }) => rel === 'alternate');
    expect(twins.map(({ href }) => href)).toEqual(['/opds/all?offset=2', '/opds/v2/all?offset=2']);
    const last = await read(app.get(second.href('Last')));
    expect(last.text).toContain('5–5 of 5');
    expect(last.href('Next')).toBeUndefined();
  });

  it('say which words of a search were corrected or left out', async () => {
    const { app } = await sampleLibrary();
    const { text } = await read(app.get('/search?q=dune+mesiah+paperback'));
    expect(text).toMatch(/“mesiah” as “Messiah”.*Left out.*paperback.*Dune Messiah/);
    expect(text).not.toContain('Search again');
  });

  it('name a source that failed to answer a search, above the other hits', async () => {
    const { app, far } = await sampleLibrary();
    far.failFrom({ page: 1 });
    expect((await read(app.get('/search?q=emma'))).text).toMatch(/Far: .*500.*Jane Austen/);
  });

  it('search only the source that is being browsed, and offer the rest if it has nothing', async () => {
    const { app } = await sampleLibrary();
    const [{ action }] = (await read(app.get('/source/town/'))).all('form');
    const empty = await read(app.get(`${action}?q=emma`));
    expect(empty.text).toContain('No books found');
    expect((await read(app.get(empty.href('search all')))).text).toContain('Jane Austen');
  });
});

describe('the status page', () => {
  it('tells what to do about a failure, and why a source is not indexed', async () => {
    const locked = await mockCatalog({ auth: OWNER });
    const shallow = await mockCatalog({ crawlable: false });
    const app = await aggregator({
      feeds: [
        { name: 'Locked', url: locked.url },
        { name: 'Shallow', url: shallow.url, poll_depth: 0 },
      ],
    });
    await app.post('/opds/refresh').expect(502);
    const { text, source } = await read(app.get('/status'));
    expect(text).toMatch(/Locked Failing.*Set feeds\[0\]\.auth.*Shallow.*feeds\[1\]\.poll_depth/);
    expect(source).not.toContain(locked.origin);
    expect((await read(app.get('/'))).text).toContain('A source could not be read');
  });

  it('reloads itself while a crawl runs, unless it is paused', async () => {
    const { app, upstream } = await crawled();
    const release = stall(upstream);
    const refreshed = app.post('/opds/refresh').then(({ status }) => status);
    await expect.poll(async () => (await read(app.get('/status'))).text).toContain('So far');
    const busy = await read(app.get('/status'));
    expect(busy.headers.refresh).toBe('5');
    expect((await read(app.get(busy.href('Pause')))).headers.refresh).toBeUndefined();
    release();
    expect(await refreshed).toBe(200);
    expect((await read(app.get('/status'))).headers.refresh).toBeUndefined();
  });
});

describe('the connect page', () => {
  it('gives the configured address, else the one that a trusted proxy names', async () => {
    const forwarded = { 'x-forwarded-proto': 'https', 'x-forwarded-host': 'proxy.example' };
    const textWith = async (server) =>
      (await read((await crawled({ server })).app.get('/connect').set(forwarded))).text;
    expect(await textWith({ base_url: 'https://a.example/books' })).toContain(
      'https://a.example/books/opds',
    );
    expect(await textWith({ trust_proxy: true })).toContain('https://proxy.example/opds');
    expect(await textWith({})).toMatch(/http:\/\/127\.0\.0\.1:\d+\/opds.*behind a proxy.*base_url/);
    expect((await read((await crawled()).app.get('/connect'))).text).toContain('Only this machine');
  });

  it('shows a device its own token, and nobody any other secret', async () => {
    const { app } = await crawled({ server: { auth: OWNER, tokens: TOKENS } });
    const secretsIn = ({ source }) => [...TOKENS, OWNER.password].filter((s) => source.includes(s));
    const device = await read(app.anonymous.get(`/k/${TOKENS[0]}/connect`));
    expect(device.text).toContain(`${app.origin}/k/${TOKENS[0]}/opds`);
    expect(secretsIn(device)).toEqual([TOKENS[0]]);
    expect(secretsIn(await read(app.get('/connect')))).toEqual([]);
  });
});

describe('the upload form', () => {
  it('keeps the old list when the file is too large, absent or not from a form', async () => {
    const { app } = await sampleLibrary();
    await upload(app, READING_LIST).expect(303);
    const refusals = [
      [() => upload(app, Buffer.alloc(2 ** 24 + 1)), 413, '16 MiB at most'],
      [() => upload(app, Buffer.alloc(2 ** 24 + 10_000)), 413, '16 MiB at most'],
      [() => app.post('/wanted').field('list', 'text'), 400, 'Choose a file'],
      [() => app.post('/wanted').type('multipart/form-data').send('text'), 400, 'Choose a file'],
    ];
    for (const [send, status, message] of refusals) {
      const { text } = await read(send(), status);
      expect(text).toContain(message);
      expect(text).toContain('1 book available, 1 book still missing');
    }
  });

  it('pages a long list of missing books', async () => {
    const { app } = await crawled();
    const rows = Array.from({ length: 60 }, (_, at) => `Absent ${at + 1},Nobody`);
    await upload(app, `Title,Author\n${rows.join('\n')}`).expect(303);
    const first = await read(app.get('/wanted'));
    expect(first.text).not.toContain('Absent 51');
    expect((await read(app.get(first.href('Next')))).text).toMatch(/Absent 51.*51–60 of 60/);
  });

  it('undoes an import, even a repeated one after a restart, and keeps the order of arrival', async () => {
    const first = await crawled({ books: [{ title: 'Emma', author: 'Jane Austen' }] });
    await upload(first.app, 'Title,Author\nEmma,Jane Austen\nKim,Rudyard Kipling').expect(303);
    first.upstream.books.push({ title: 'Kim', author: 'Rudyard Kipling' });
    await first.app.post('/opds/refresh').expect(200);
    await upload(first.app, 'Title,Salary\nManager,1').expect(303);
    const { headers } = await upload(first.app, 'Title,Salary\nManager,1').expect(303);
    expect((await read(first.app.get(headers.location))).text).toMatch(/imported.*Undo.*Manager/);

    const app = await first.app.restart();
    const undone = await app.post('/wanted/undo').type('form').send({}).expect(303);
    const { text } = await read(app.get(undone.headers.location));
    expect(text).toMatch(/undone.*Kim.*Emma/);
    expect(text).not.toMatch(/Manager|Undo/);
    await app.post('/api/wanted/undo').expect(409, /no import to undo/);
  });

  it("tells a token's holder to sign in, as nobody else can import for them", async () => {
    const { app } = await crawled({ server: { auth: OWNER, tokens: TOKENS } });
    const { text } = await read(app.anonymous.get(`/k/${TOKENS[0]}/wanted`));
    expect(text).toMatch(/open \/wanted on this server, sign in with your own name/);
  });
});

describe('forms that write', () => {
  it('are hidden from devices, and refuse devices and other sites', async () => {
    const { app } = await crawled({ server: { auth: OWNER, tokens: TOKENS } });
    for (const path of ['/status', '/wanted']) {
      const posts = async (request) => (await read(request)).all('form').filter((f) => f.method);
      const [{ action }] = await posts(app.get(path));
      expect(await posts(app.anonymous.get(`/k/${TOKENS[0]}${path}`))).toEqual([]);
      await app.anonymous.post(`/k/${TOKENS[0]}${action}`).expect(403);
      await app.post(action).set('origin', 'https://elsewhere.example').expect(403);
    }
  });
});

describe('errors', () => {
  it('are pages for a browser, also on a download, and plain text for others', async () => {
    const { app, upstream } = await crawled({ books: 1 });
    const download = (await read(app.get('/search?q=book'))).href('Download EPUB');
    await upstream.stop();
    expect((await read(app.get(download), 502)).text).toContain('Home: the server');
    await app.get(download).expect(502).expect('content-type', /plain/);
  });

  it('have their stylesheet but not the title before a login, even under a wrong token', async () => {
    const { app } = await crawled({ server: { auth: OWNER, tokens: TOKENS, title: 'Our Books' } });
    for (const path of ['/', '/k/a-mistyped-token/']) {
      const page = await read(app.anonymous.get(path), 401);
      expect(page.source).not.toContain('Our Books');
      const { href } = page.all('link').find(({ rel }) => rel === 'stylesheet');
      await app.anonymous
        .get(href)
        .expect(200)
        .expect('cache-control', /immutable/);
    }
  });
});
