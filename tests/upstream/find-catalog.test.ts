import { describe, expect, it } from 'vitest';
import { loopbackServer } from '../support/loopback-server.js';
import { atom, client, failure } from './client-setup.js';

const PAGE = '<!doctype html><html><head></head><body>Books</body></html>';

/** Like a single-page app, it answers any other path with its page. */
async function pasted(path, answers, page = PAGE) {
  const server = await loopbackServer(({ url }, response) => {
    const answer = answers[url] ?? page;
    if (typeof answer === 'number') response.writeHead(answer).end();
    else if (answer.location) response.writeHead(302, answer).end();
    else response.writeHead(200, { etag: '"1"' }).end(answer);
  });
  return { ...client(server.origin + path), asked: () => server.requests.map(({ url }) => url) };
}

describe("a server's home page in place of its catalog", () => {
  it.each([
    ['/', '/opds'],
    ['/calibre', '/calibre/opds'],
    ['/login?next=%2F', '/opds?next=%2F'],
    ['/dashboard', '/opds/v1.2/catalog'],
    ['/', '/api/v1/opds'],
    ['/', '/catalog/v2/root.xml'],
    ['/cops/index.php', '/cops/feed.php'],
    ['/books/?pw=open', '/books/?opds&pw=open'],
    ['/web/', '/opds/'],
    ['/books', '/books/'],
    ['/opds/', '/opds'],
    ['/api/opds/KEY/', '/api/opds/KEY'],
    ['/komga/opds', '/komga/opds/v1.2/catalog'],
    ['/opds/v1.2', '/opds/v1.2/catalog'],
    ['/calibre/OPDS', '/calibre/opds'],
    ['/opds', '/'],
  ])('leads from %s to %s, and is asked only once', async (path, catalog) => {
    const { title, asked } = await pasted(path, { [catalog]: atom() });
    expect(await title()).toBe('Shelf');
    const before = asked().length;
    await title();
    expect(asked().slice(before)).toEqual([catalog]);
  });

  it.each([404, 'a plain listing'])('may be %s', async (page) => {
    expect(await (await pasted('/', { '/opds': atom() }, page)).title()).toBe('Shelf');
  });

  it('leads to the catalog that it advertises, unless that is elsewhere', async () => {
    const advertising = (href) =>
      PAGE.replace('</head>', `<link type="application/opds+json" href="${href}"></head>`);
    const own = await pasted('/', { '/shelf': atom() }, advertising('/shelf'));
    expect([await own.title(), own.asked()]).toEqual(['Shelf', ['/', '/shelf']]);

    const other = await loopbackServer((_, response) => response.end(atom()));
    await failure((await pasted('/', {}, advertising(other.origin))).fetch());
    expect(other.requests).toEqual([]);
  });

  it('keeps no validators, which after a restart would go to the page', async () => {
    const { fetch } = await pasted('/', { '/opds': atom() });
    expect((await fetch()).etag).toBeUndefined();
  });

  it('names the login, if that is what the catalog wants', async () => {
    const { fetch, asked } = await pasted('/', { '/opds': 401 });
    expect((await failure(fetch())).message).toContain('Set feeds[0].auth');
    expect(asked()).toEqual(['/', '/opds']);
  });

  it.each(['/opds', '/'])(
    'is found from %s where /opds redirects to the web pages',
    async (path) => {
      const { title } = await pasted(path, { '/opds': { location: '/web/' }, '/opds/': atom() });
      expect(await title()).toBe('Shelf');
    },
  );

  it("isn't suspected at the URL of one list, or where the catalog has just been", async () => {
    const named = await pasted('/opds/kids', { '/opds': atom() });
    expect((await failure(named.fetch())).fault).toBe('web-page');
    expect(named.asked()).toEqual(['/opds/kids', '/opds/kids/']);

    const answers = { '/': atom(), '/opds': atom('Another') };
    const { fetch } = await pasted('/', answers);
    await fetch();
    answers['/'] = PAGE;
    expect((await failure(fetch())).fault).toBe('web-page');
  });
});
