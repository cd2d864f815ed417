import { createCipheriv } from 'node:crypto';
import bencode from 'bencode';
import { XMLParser } from 'fast-xml-parser';
import { expect } from 'vitest';
import { aggregator } from '../../support/aggregator.js';
import { mockCatalog } from '../../support/mock-catalog.js';

export const KEY = 'the-owners-token';
export const LOGIN = { auth: { username: 'me', password: 'open sesame' }, tokens: [KEY] };

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '',
  parseTagValue: false,
  isArray: (name, path) => /item$|torznab:attr$|categories\.category$/.test(path) && !!name,
});

/** A server with a login that has crawled these books. */
export async function indexer(books, more = {}) {
  const upstream = await mockCatalog({ books });
  const settings = { server: LOGIN, feeds: [{ name: 'Home', url: upstream.url }], ...more };
  const app = await aggregator(settings);
  await app.post('/opds/refresh').expect(200);
  return { upstream, settings, ...torznabOf(app) };
}

export function torznabOf(app) {
  const fetched = (url) => app.anonymous.get(new URL(url).pathname).responseType('blob');
  const ask = async (query, key = `&apikey=${KEY}`) => {
    const { text } = await app.anonymous.get(`/torznab/api?${query}${key}`).expect(200);
    return parser.parse(text, true);
  };
  const items = async (...given) => {
    const { rss, error } = await ask(...given);
    expect(error).toBeUndefined();
    return rss.channel.item ?? [];
  };
  const titles = async (...given) => (await items(...given)).map(({ title }) => title);
  async function torrent(...given) {
    const [{ link }] = await items(...given);
    const { body } = await fetched(link)
      .expect(200)
      .expect('content-type', 'application/x-bittorrent');
    const content = bencode.decode(body);
    return { bytes: body, content, seed: Buffer.from(content['url-list'][0]).toString() };
  }
  return { app, ask, items, titles, torrent, fetched };
}

/** Of several pieces, the last one short. */
export function largeBook(seed = 0) {
  const noise = createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16));
  return Buffer.concat([Buffer.from('PK\x03\x04'), noise.update(Buffer.alloc(3_300_000))]);
}

/** From now on the source sends what `next` gives, without a length, and ignores Range. */
export function sendsFiles(upstream, next) {
  upstream.heal();
  upstream.intercept(({ url }, response) => {
    if (!url.startsWith('/files/')) return false;
    response.write(next());
    return response.end();
  });
}
