import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { epubOf } from '../../src/demo/epub.js';
import { runCommand } from '../support/command.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { described } from '../support/openapi.js';
import { tempDir } from '../support/temp-dir.js';
import { addSource, OWNER, setUp, signedIn } from './set-up.js';

const auth = { username: 'zq-account', password: 'zq-secret' };
const slugsOf = async (app) =>
  (await described(app.get('/api/sources'), 200)).items.map(({ slug }) => slug);

describe('a stored source', () => {
  it('is tried, crawled and kept, and its login is never shown again', async () => {
    const upstream = await mockCatalog({ auth });
    const first = await setUp();
    const feed = {
      name: 'My Calibre',
      url: upstream.url,
      auth,
      headers: { 'X-Key': 'zq-key' },
      max_books: 50,
    };
    const added = await described(first.post('/api/sources').send(feed), 201);
    expect(added).toMatchObject({
      slug: 'my-calibre',
      max_books: 50,
      hasLogin: true,
      readOnly: false,
    });
    expect(added.found[0]).toContain('"Mock Catalog"');

    const app = await first.restart();
    await app.post('/opds/refresh').expect(200);
    expect(await app.allTitles('/opds/all')).toHaveLength(3);
    const { stdout } = await runCommand(['check'], { cwd: app.dir });
    expect(stdout).toContain('My Calibre (added in the browser)');
    const shown = [JSON.stringify(added), stdout, ...first.logs, ...app.logs];
    for (const path of [
      '/api/sources',
      '/sources',
      '/sources/my-calibre',
      '/status?added=my-calibre',
      '/metrics',
    ]) {
      shown.push((await app.get(path).expect(200)).text);
    }
    expect(shown.join()).not.toMatch(/zq-/);
  });

  it.each([
    ['its home page', (url) => url.replace('/opds', '')],
    ['no scheme', (url) => url.replace('http://', '')],
    [
      'a login and spaces, and no scheme',
      (url) => url.replace('http://', ' zq-account:zq-secret@'),
    ],
  ])('is found from an address with %s', async (kind, typed) => {
    const upstream = await mockCatalog({ auth: kind.includes('login') ? auth : undefined });
    const app = await setUp();
    const added = await addSource(app, { name: 'Home', url: typed(upstream.url) });
    expect(JSON.stringify(added)).not.toMatch(/zq-/);
    expect(await app.allTitles('/opds/all')).toHaveLength(3);
  });

  it('is refused with the cause, and nothing is stored', async () => {
    const [guarded, down] = [await mockCatalog({ auth }), await mockCatalog()];
    await down.stop();
    const app = await setUp({ feeds: [{ name: 'Of the file', url: guarded.url, auth }] });
    const { url } = guarded;
    for (const [status, feed, cause] of [
      [400, { url }, 'name is required'],
      [400, { name: 'A' }, 'url is required'],
      [400, { name: 'A', url: [url] }, 'url must be text'],
      [400, { name: 'A\nB', url }, 'name must be one line'],
      [400, { name: 'A', url: 'ftp://host/' }, 'url must be a URL'],
      [400, { name: 'A', url, path: '/books' }, 'path takes the place of a url'],
      [400, { name: 'A', url, interval: 'daily' }, 'interval must be a duration'],
      [400, { name: 'A', url, colour: 'red' }, 'colour is not a known field'],
      [400, { name: 'A', url, auth: 'me:secret' }, 'auth must be an object'],
      [409, { name: 'of_the FILE', url, auth }, 'name is too like'],
      [422, { name: 'A', url }, 'asks for a login (401). Set its login'],
      [422, { name: 'A', url: down.url }, 'url did not work'],
    ]) {
      expect((await described(app.post('/api/sources').send(feed), status)).error).toContain(cause);
    }
    await described(app.post('/api/sources').type('json').send('{"name":'), 400);
    await described(app.post('/api/sources').send({ name: 'x'.repeat(70_000) }), 413);
    await described(app.patch('/api/sources/of-the-file').send({ name: 'B' }), 409);
    await described(app.delete('/api/sources/of-the-file'), 409);
    await described(app.delete('/api/sources/unknown'), 404);
    expect(await slugsOf(app)).toEqual(['of-the-file']);
    await described(
      app.post('/api/sources').send({ name: 'Asleep', url: down.url, untried: true }),
      201,
    );
  });

  it('comes back in its form with what was typed, but for the password', async () => {
    const upstream = await mockCatalog({ auth });
    const browser = await signedIn(await setUp(), OWNER);
    const typed = {
      name: '<b>Mine',
      url: upstream.url,
      'auth.username': 'me',
      'auth.password': 'zq-wrong',
    };
    const { text } = await browser.post('/add-source', typed).expect(422);
    expect(text).toMatch(
      /id="auth.username-problem">This did not work: the server refused the login/,
    );
    for (const kept of ['&lt;b&gt;Mine', upstream.url, 'me'])
      expect(text).toContain(`value="${kept}"`);
    expect(text).not.toContain('zq-wrong');
  });

  it('keeps its links through a new name and address at once, but not its login', async () => {
    const [old, moved] = [await mockCatalog({ auth }), await mockCatalog()];
    const app = await setUp();
    await addSource(app, { name: 'Old', url: old.url, auth });
    const before = await app.allEntries('/opds/all');
    await app
      .post('/api/users')
      .send({ name: 'kim', password: 'kim’s password', sources: ['old'] })
      .expect(201);
    const renamed = await described(
      app.patch('/api/sources/old').send({ name: 'Same', url: old.url }),
      200,
    );
    expect(renamed).toMatchObject({ slug: 'same', hasLogin: true });

    await app.patch('/api/sources/same').send({ name: 'New', url: moved.url }).expect(200);
    await app.post('/opds/refresh/old').expect(200);
    expect(moved.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
    expect((await app.allEntries('/opds/all')).map(({ id }) => id)).toEqual(
      before.map(({ id }) => id),
    );
    expect((await app.json('/api/users')).items).toMatchObject([{ sources: ['new'], books: 3 }]);
  });

  it('keeps a key in its address when the masked form is sent back', async () => {
    const upstream = await mockCatalog();
    const app = await setUp();
    const added = await addSource(app, { name: 'Keyed', url: `${upstream.url}?apikey=zq-key` });
    expect(added.url).toContain('apikey=****');
    await app
      .patch('/api/sources/keyed')
      .send({ ...added, keep: 'covers' })
      .expect(200);
    await app
      .patch('/api/sources/keyed')
      .send({ url: `${added.url}&more` })
      .expect(400);
    upstream.requests.length = 0;
    await app.post('/opds/refresh').expect(200);
    // Covers are being fetched meanwhile.
    const ofRoot = upstream.requests.filter(({ url }) => url.startsWith('/opds?'));
    expect(new Set(ofRoot.map(({ url }) => url))).toEqual(new Set(['/opds?apikey=zq-key']));
  });

  it('is ordered and removed, and a later one of its name is not shown to a child unasked', async () => {
    const { url } = await mockCatalog();
    const app = await setUp();
    await Promise.all(
      ['A', 'B'].map((name) =>
        app
          .post('/api/sources')
          .send({ name, url: `${url}?${name}` })
          .expect(201),
      ),
    );
    const [first, second] = await slugsOf(app);
    await app.patch(`/api/sources/${second}`).send({ position: 0 }).expect(200);
    expect(await slugsOf(app)).toEqual([second, first]);

    await app
      .post('/api/users')
      .send({ name: 'kim', password: 'kim’s password', sources: ['a'], hide: 'source:b' })
      .expect(201);
    await app.patch('/api/sources/b').send({ name: 'C' }).expect(409);
    await described(app.delete('/api/sources/a'), 204);
    await addSource(app, { name: 'A', url });
    expect((await app.json('/api/users')).items).toMatchObject([{ sources: [], books: 0 }]);
  });

  it('gives way to one of its name in the file, and is back when that goes', async () => {
    const [stored, inFile] = [await mockCatalog(), await mockCatalog()];
    const app = await setUp();
    await addSource(app, { name: 'Home', url: stored.url });
    await app.reload({ feeds: [{ name: 'home', url: inFile.url }] });
    expect((await app.json('/api/sources')).items).toMatchObject([
      { url: inFile.url, readOnly: true },
    ]);
    await app.reload({});
    expect((await app.json('/api/sources')).items).toMatchObject([{ url: stored.url }]);
  });
});

describe('a folder', () => {
  it('must lie below a root, after its links are resolved', async () => {
    const outer = tempDir();
    const [root, beside] = [join(outer, 'books'), join(outer, 'books-private')];
    for (const dir of [join(root, '..Novels'), beside]) mkdirSync(dir, { recursive: true });
    symlinkSync(beside, join(root, 'link'));
    const emma = {
      title: 'Emma',
      author: 'Jane Austen',
      language: 'en',
      year: 1815,
      description: '',
      subjects: [],
    };
    writeFileSync(join(root, 'emma.epub'), epubOf(emma));
    const app = await setUp({ server: { folder_roots: [root] } });

    for (const path of [
      beside,
      join(root, 'link'),
      `${root}/../books-private`,
      join(outer, 'absent'),
    ]) {
      const { body } = await app
        .post('/api/sources')
        .send({ name: 'F', path, untried: true })
        .expect(400);
      expect(body.error).toContain('must lie below');
      expect((await app.get('/add-source/folder').query({ path })).text).toContain(
        'must lie below',
      );
    }
    for (const path of ['books', join(root, 'emma.epub'), join(root, 'absent')]) {
      await app.post('/api/sources').send({ name: 'F', path }).expect(400);
    }
    await addSource(app, { name: 'Dotted', path: join(root, '..Novels') });
    await addSource(app, { name: 'F', path: root });
    await app.patch('/api/sources/f').send({ path: beside }).expect(400);
    expect(await app.allTitles('/opds/all')).toEqual(['Emma']);
  });

  it('of demo books is added with one tap, once', async () => {
    const app = await setUp();
    const browser = await signedIn(app, OWNER);
    for (const _ of [1, 2])
      await browser.post('/add-source/demo').expect('location', '/status?added=demo-books');
    await app.post('/opds/refresh').expect(200);
    expect(await app.allTitles('/opds/all')).toContain('Frankenstein');
  });
});
