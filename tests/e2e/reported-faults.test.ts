// Faults that users have reported against other servers and readers, each with its report.

import { describe, expect, it } from 'vitest';
import { systemNetwork } from '../../src/upstream/remote/network/network.js';
import { aggregator } from '../support/aggregator.js';
import {
  ACQUISITION,
  ATOM,
  atom,
  book,
  EPUB,
  entry,
  folder,
  link,
  sends,
  staticSource,
} from '../support/static-source.js';

const FILE = sends(EPUB, 'PK\x03\x04 the book');

async function library(pages, path = '/opds') {
  const upstream = await staticSource(pages);
  const { port } = new URL(upstream.origin);
  const network = {
    resolve: async () => [],
    async connect(target, signal) {
      if (target.port !== Number(port)) throw new Error('Nothing listens there');
      return systemNetwork.connect(target, signal);
    },
  };
  const feeds = [{ name: 'Home', url: upstream.origin + path, poll_depth: 3 }];
  const app = await aggregator({ feeds }, { network });
  await app.post('/opds/refresh').expect(200);
  const entries = await app.allEntries('/opds/all');
  const files = entries.map((each) => each.href(ACQUISITION));
  return { app, files, titles: entries.map(({ title }) => title).sort() };
}

async function expectDownload({ app, files }) {
  expect(String(await app.bytes(files[0]))).toContain('the book');
}

describe('a source', () => {
  it('whose links have lost its port (komga#2016)', async () => {
    const lost = 'http://127.0.0.1';
    const self = (path) => link('self', lost + path, ATOM);
    await expectDownload(
      await library({
        '/opds': atom(self('/opds') + folder('Books', `${lost}/opds/books`)),
        '/opds/books': atom(self('/opds/books') + book('Emma', `${lost}/1`)),
        '/1': FILE,
      }),
    );
  });

  it('whose links are relative to a script (crosspoint-reader#3044)', async () => {
    const pages = {
      '/my/feed.php': atom(folder('Books', '?page=4')),
      '/my/feed.php?page=4': atom(book('Emma', 'fetch.php?id=1&type=epub')),
      '/my/fetch.php?id=1&type=epub': FILE,
    };
    await expectDownload(await library(pages, '/my/feed.php'));
  });

  it('with an encoded colon in a relative link (kotlin-toolkit#548)', async () => {
    const { titles } = await library({
      '/opds': atom(folder('Series', 'Lady+Baltimore%3A+The+Witch/2021?unread=false')),
      '/Lady+Baltimore%3A+The+Witch/2021?unread=false': atom(book('Emma')),
    });
    expect(titles).toEqual(['Emma']);
  });

  it.each([
    ['calibre-web#3421', 'application/zip', 'cbz'],
    ['calibre-web#3421', 'application/x-rar', 'cbr'],
    ['Calibre-Web-Automated#1445', 'image/vnd.djv', 'djvu'],
  ])('that gives a wrong type (%s): %s', async (_, type, format) => {
    const file = link(ACQUISITION, `/opds/download/7/${format}/`, type);
    const { files } = await library({ '/opds': atom(entry('Saga', file)) });
    expect(files[0]).toMatch(new RegExp(`Saga\\.${format}$`));
  });

  it('that refuses a request for an uncompressed answer (Kavita#1627)', async () => {
    const file = (request, response) =>
      request.headers['accept-encoding'] === 'identity'
        ? response.writeHead(406).end()
        : FILE(request, response);
    await expectDownload(await library({ '/opds': atom(book('Emma', '/1')), '/1': file }));
  });

  it.each([405, 404, 502])('that answers HEAD with %i (koreader#7105)', async (status) => {
    const file = (request, response) =>
      request.method === 'HEAD' ? response.writeHead(status).end() : FILE(request, response);
    const { app, files } = await library({ '/opds': atom(book('Emma', '/1')), '/1': file });
    await app.head(files[0]).expect(200).expect('content-type', EPUB);
  });

  it('with spaces in a next link (komga#792)', async () => {
    const next = link('next', '/opds?publisher=Boom! Comics&page=1', ATOM);
    const { titles } = await library({
      '/opds': atom(next + book('Emma')),
      '/opds?publisher=Boom!%20Comics&page=1': atom(book('Saga')),
    });
    expect(titles).toEqual(['Emma', 'Saga']);
  });

  it('with a bare ampersand in a link (libkiwix#670)', async () => {
    const feed = atom(book('Puzzles', '/puzzles_&_code_golf')).replace('&amp;', '&');
    await expectDownload(await library({ '/opds': feed, '/puzzles_&_code_golf': FILE }));
  });

  it('that has a next link on empty pages too (thorium-reader#820)', async () => {
    const page = ({ url }, response) => {
      const number = Number(/\d+$/.exec(url) ?? 1);
      const next = link('next', `/opds?page=${number + 1}`, ATOM);
      response.end(atom(next + (number === 1 ? book('Emma') : '')));
    };
    const { app, titles } = await library({ '/opds': page });
    expect(titles).toEqual(['Emma']);
    expect(await app.allTitles('/opds/source/home/')).toEqual(['Emma']);
  });
});
