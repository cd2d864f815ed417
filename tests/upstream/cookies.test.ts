import { text } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../src/base/clock.js';
import { loopbackServer } from '../support/loopback-server.js';
import { atom, client, failure, redirect, sendFeed } from './client-setup.js';

/** The feed hands out the session that files need. */
async function membersSite(turnAway = (response) => response.writeHead(403).end()) {
  const site = { session: 'one' };
  const server = await loopbackServer(({ url, headers }, response) => {
    if (url === '/opds') {
      response.setHeader('set-cookie', ['theme=dark', `sid=${site.session}; Path=/; HttpOnly`]);
      return response.end(atom());
    }
    if (url === '/login') return loginPage(response);
    return headers.cookie?.includes(`sid=${site.session}`)
      ? response.end('book')
      : turnAway(response);
  });
  return Object.assign(site, server, client(`${server.origin}/opds`));
}

const loginPage = (response) =>
  response.writeHead(200, { 'content-type': 'text/html' }).end('<form>');

async function setting(cookies, settings = {}) {
  const server = await loopbackServer((request, response) => {
    if (request.url === '/opds/') response.setHeader('set-cookie', cookies);
    sendFeed(request, response);
  });
  const source = client(`${server.origin}/opds/`, settings);
  await source.fetch();
  const sentTo = async (path) => {
    await source.fetch(server.origin + path);
    return server.requests.at(-1).headers.cookie;
  };
  return { ...source, server, sentTo };
}

describe('a cookie that the feed sets', () => {
  it('opens its files', async () => {
    const { fetch, open, origin, requests } = await membersSite();
    await fetch();
    expect(await text((await open(`${origin}/1.epub`)).body)).toBe('book');
    expect(requests).toHaveLength(2);
  });

  it.each([
    ['a 403', undefined],
    ['a login page', loginPage],
    ['a redirect to one', (response) => redirect(response, '/login')],
  ])('is fetched anew after a restart or its expiry, on %s', async (_, turnAway) => {
    const site = await membersSite(turnAway);
    const download = async () => text((await site.open(`${site.origin}/1.epub`)).body);
    expect(await download()).toBe('book');
    site.session = 'two';
    expect(await Promise.all([download(), download()])).toEqual(['book', 'book']);
  });

  it('is sought once a minute at a site that sets none', async () => {
    const server = await loopbackServer((_, response) => response.writeHead(401).end());
    const { open } = client(`${server.origin}/opds`);
    await failure(open(`${server.origin}/1`));
    await failure(open(`${server.origin}/2`));
    expect(server.requests.map(({ url }) => url)).toEqual(['/1', '/opds', '/2']);
  });

  it('is not renewed for every file that stays forbidden', async () => {
    let visits = 0;
    const server = await loopbackServer(({ url }, response) =>
      response.writeHead(url === '/opds' ? 200 : 403, { 'set-cookie': `sid=${++visits}` }).end(),
    );
    const { open } = client(`${server.origin}/opds`);
    for (const file of ['/1', '/2']) await failure(open(server.origin + file));
    expect(server.requests.map(({ url }) => url)).toEqual(['/1', '/opds', '/1', '/2']);
  });

  it('goes to no other port, and not to another source', async () => {
    const other = await loopbackServer(sendFeed);
    const { fetch, server } = await setting(['sid=1; Path=/; Domain=127.0.0.1']);
    await fetch(other.origin);
    await client(`${server.origin}/opds/second`).fetch();
    expect(other.requests[0].headers.cookie).toBeUndefined();
    expect(server.requests.at(-1).headers.cookie).toBeUndefined();
  });

  it('keeps to its path and its time', async () => {
    const { sentTo, clock } = await setting([
      'near=1',
      'brief=2; Path=/; Max-Age=30',
      'gone=3; Path=/; Expires=Thu, 01 Jan 1970 00:00:00 GMT',
    ]);
    expect(await sentTo('/opds/new')).toBe('near=1; brief=2');
    expect(await sentTo('/opdsx')).toBe('brief=2');
    await clock.advance(MINUTE);
    expect(await sentTo('/opds/new')).toBe('near=1');
  });

  it('renews a configured one, and leaves the others', async () => {
    const { sentTo } = await setting(['sid=new'], { headers: { cookie: 'sid=old; door=open' } });
    expect(await sentTo('/opds/new')).toBe('door=open; sid=new');
  });

  it('gives way to newer ones before the header grows too large', async () => {
    const flood = Array.from({ length: 100 }, (_, n) => `c${n}=${'x'.repeat(200)}`);
    const sent = await (await setting(flood)).sentTo('/opds/new');
    expect(sent).toContain('c99=');
    expect(sent.length).toBeLessThan(8000);
  });
});
