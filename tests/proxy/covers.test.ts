import { describe, expect, it } from 'vitest';
import { DAY } from '../../src/base/clock.js';
import { crawled } from '../support/aggregator.js';
import { sends } from '../support/static-source.js';

async function withCover(options) {
  const { app, upstream } = await crawled({ books: 1, ...options });
  const href = (await app.feed('/opds/all')).entries[0].href('http://opds-spec.org/image');
  const replaceCover = (serve) =>
    upstream.intercept(
      (request, response) => request.url.startsWith('/covers/') && serve(request, response),
    );
  return { app, upstream, href, replaceCover };
}

describe('a cover', () => {
  it('needs no login, and asking without one locks nobody out', async () => {
    const { app, href } = await withCover({
      server: { auth: { username: 'me', password: 'secret' } },
    });
    for (let asked = 0; asked < 15; asked++) {
      await app.anonymous.get(href).expect(200).expect('content-type', 'image/png');
    }
    await app.get('/opds').expect(200);
  });

  it('is fetched once for many readers, and outlives an outage and a restart', async () => {
    const { app, upstream, href } = await withCover();
    const [cover] = await Promise.all([app.bytes(href), app.bytes(href), app.bytes(href)]);
    expect(upstream.requests.filter(({ url }) => url.startsWith('/covers/'))).toHaveLength(1);
    await upstream.stop();
    const restarted = await app.restart();
    await app.clock.advance(2 * DAY);
    expect(await restarted.bytes(href)).toEqual(cover);
  });

  it('is fetched anew after a crawl, as it may have changed at the same URL', async () => {
    const { app, href, replaceCover } = await withCover();
    await app.bytes(href);
    replaceCover(sends('image/gif', 'GIF89a new'));
    await app.clock.advance(1000);
    await app.post('/opds/refresh').expect(200);
    expect(String(await app.bytes(href))).toBe('GIF89a new');
  });

  it.each([
    ['text/html', '<html>secret</html>'],
    ['image/png', '<html>secret</html>'],
    ['application/epub+zip', 'PK\x03\x04'],
  ])('is served only if it is an image, not %s', async (type, body) => {
    const { app, href, replaceCover } = await withCover();
    replaceCover(sends(type, body));
    await app.get(href).expect(502, /instead of an image/);
  });
});
