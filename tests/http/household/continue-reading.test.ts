import { expect, it } from 'vitest';
import { atom, entry, link, sends, staticSource } from '../../support/static-source.js';
import { until } from '../../support/until.js';
import { auth, device, household, KIM, md5 } from './household.js';

const STREAM = 'http://vaemendis.net/opds-pse/stream';

const earthsea = (position, title, more) => ({
  title,
  author: 'Ursula K. Le Guin',
  series: { name: 'Earthsea', position },
  language: 'en',
  ...more,
});
const BOOKS = [
  earthsea(3, 'The Farthest Shore'),
  earthsea(2, 'Les Tombeaux d’Atuan', { language: 'fr' }),
  earthsea(2, 'The Tombs of Atuan', { subjects: ['Dark'] }),
  earthsea(1, 'A Wizard of Earthsea'),
  { title: 'Emma', author: 'Jane Austen' },
  { title: 'Who Goes There?', author: 'John W. Campbell' },
];

/** Of a file that ends before the third sample. */
const binaryId = (bytes) => md5(bytes.subarray(0, 2048));

async function reading(books = BOOKS) {
  const parts = await household({ Home: { books } });
  const { app, kim } = parts;
  const kobo = device(app, KIM.name, KIM.tokens[0]);
  const download = async (title, path = '/opds/all') =>
    kim.bytes((await kim.feed(path)).entry(title).files[0].href);
  const shelf = async (reader = kim) =>
    ((await reader.json('/opds/v2/reading')).publications ?? []).map(
      ({ metadata }) => `${metadata.title}: ${metadata.description.split('\n')[0]}`,
    );
  return {
    ...parts,
    kobo,
    download,
    shelf,
    // The ids are stored just after the last byte has gone.
    shows: (...lines) => until(async () => expect(await shelf()).toEqual(lines)),
    read: async (title, share) => kobo.push(binaryId(await download(title)), share).expect(200),
  };
}

it('lists unfinished books in every format, the last read first', async () => {
  const { app, kim, kobo, read, shows, shelf } = await reading();
  expect((await kim.feed('/opds')).titles).not.toContain('Continue reading');
  await read('Emma', 0.29);
  await kobo.push(md5('a book from elsewhere'), 0.5).expect(200);
  await read('Who Goes There?', 0.051);
  await shows('Who Goes There?: 5% read', 'Emma: 29% read');
  await read('Emma', 0.42);
  await shows('Emma: 42% read', 'Who Goes There?: 5% read');

  const atom = await kim.feed(await kim.open('/opds', 'Continue reading'));
  expect(atom.titles).toEqual(['Emma', 'Who Goes There?']);
  expect(atom.xml).toContain('42% read');
  expect((await kim.get('/')).text).toMatch(/Continue reading.*Emma.*42% read/s);
  expect((await kim.get('/reading')).text).toMatch(/Emma.*42% read/s);
  expect(await shelf(app)).toEqual([]);
});

it("puts the progress on KOReader's buttons, and keeps it out of the title that names the file", async () => {
  const { kim, read, shows } = await reading();
  await read('A Wizard of Earthsea', 1);
  await read('Emma', 0.29);
  await shows('Emma: 29% read', 'The Tombs of Atuan: Next in Earthsea, after A Wizard of Earthsea');
  const labels = async (agent) => {
    const { text } = await kim.get('/opds/reading').set('user-agent', agent).buffer();
    expect(text).toContain('<title>Emma</title>');
    return text.match(/title="EPUB[^"]*"/g);
  };
  expect(await labels('KOReader/2025.10')).toEqual(['title="EPUB, 29% read"']);
  expect(await labels('Thorium')).toBeNull();
});

it('knows a book by the name that KOReader gives it, and takes the latest of its places', async () => {
  const { kim, kobo, download, shows } = await reading();
  const bytes = await download('Who Goes There?', await kim.open('/opds', 'Home', 'All books'));
  await kobo.push(md5('John W. Campbell - Who Goes There_.epub'), 0.7);
  await shows('Who Goes There?: 70% read');
  await kobo.push(binaryId(bytes), 0.2);
  await shows('Who Goes There?: 20% read');

  await download('3. The Farthest Shore', '/opds/series?name=Earthsea');
  await kobo.push(md5('Ursula K. Le Guin - 3. The Farthest Shore.epub'), 0.1);
  await shows('The Farthest Shore: 10% read', 'Who Goes There?: 20% read');
});

it('offers the next of a series in the same language once a book is finished', async () => {
  const { read, shows } = await reading();
  await read('A Wizard of Earthsea', 0.98);
  await shows('A Wizard of Earthsea: 98% read');
  await read('A Wizard of Earthsea', 0.99);
  await shows('The Tombs of Atuan: Next in Earthsea, after A Wizard of Earthsea');
  await read('The Tombs of Atuan', 0.1);
  await shows('The Tombs of Atuan: 10% read');
  await read('The Tombs of Atuan', 1);
  await read('A Wizard of Earthsea', 1);
  await shows('The Farthest Shore: Next in Earthsea, after A Wizard of Earthsea');
  await read('The Farthest Shore', 1);
  await shows();
});

it("names a gap in a series, and offers nothing of another author's series of that name", async () => {
  const other = (position, title) => earthsea(position, title, { author: 'Tom Brine' });
  const { read, shows } = await reading([
    earthsea(1, 'First'),
    earthsea(38, 'Far On'),
    other(2, 'Salt'),
    other(3, 'Tar'),
  ]);
  await read('First', 1);
  const later = 'Far On: Later in Earthsea, after First. Books 2 to 37 are not in the library';
  await shows(later);
  await read('Salt', 1);
  await shows('Tar: Next in Earthsea, after Salt', later);
});

it.each([
  ['one open range', ['0-']],
  ['two ranges, the later one first', ['300-', '0-399']],
])('knows a book that was downloaded in %s', async (_, ranges) => {
  const { kim, kobo, upstreams, shows } = await reading();
  const { href } = (await kim.feed('/opds/all')).entry('Emma').files[0];
  await kobo.push(binaryId(upstreams.Home.fileOf(BOOKS[4])), 0.3).expect(200);
  await kim.get(href).set('range', 'bytes=0-99').expect(206);
  await shows();
  for (const range of ranges) await kim.get(href).set('range', `bytes=${range}`).expect(206);
  await shows('Emma: 30% read');
  await until(async () => expect((await kim.feed('/opds/popular')).titles).toEqual(['Emma']));
});

it('keeps the page of a streamed comic, and offers to go on from there', async () => {
  const stream = link(STREAM, '/page/{pageNumber}', 'image/png', 'pse:count="20"');
  const page = sends('image/png', Buffer.from('89504e470d0a1a0a', 'hex'));
  const pages = {
    '/opds': atom(entry('Maus', stream)),
    '/page/0': page,
    '/page/4': page,
    '/page/19': page,
  };
  const { app, kim } = await household({ Comics: { upstream: await staticSource(pages) } });
  const href = (await kim.feed('/opds/all')).entry('Maus').href(STREAM);
  const inHand = async (reader = kim) => (await reader.feed('/opds/reading')).entries;
  await kim.bytes(href.replace('{pageNumber}', '4'));
  await kim.bytes(href.replace('{pageNumber}', '0'));
  await until(async () => expect(await inHand()).toHaveLength(1));
  const [{ description, links }] = await inHand();
  expect(description).toMatch(/^25% read/);
  expect(links.find(({ rel }) => rel === STREAM)['pse:lastRead']).toBe('5');
  expect(await inHand(app)).toEqual([]);
  await kim.bytes(href.replace('{pageNumber}', '19'));
  await until(async () => expect(await inHand()).toEqual([]));
});

it('drops a book that is hidden from the reader later', async () => {
  const { app, read, shows, settingsWith } = await reading();
  await read('The Tombs of Atuan', 0.5);
  await shows('The Tombs of Atuan: 50% read');
  await app.reload(settingsWith({ hide: 'subject:dark' }));
  await shows();
});

it('has a book that was found beyond the crawl, also after a restart', async () => {
  const { app } = await household({ Shop: { books: BOOKS, feed: { poll_depth: 0 } } });
  const { href } = (await app.feed('/opds/search?q=emma')).entry('Emma').files[0];
  const document = binaryId(await app.bytes(href));
  await device(app, auth.username, auth.password).push(document, 0.5).expect(200);
  await until(async () => expect((await app.feed('/opds/reading')).titles).toEqual(['Emma']));
  const again = await app.restart();
  expect((await again.feed('/opds/reading')).entry('Emma').files[0].href).toBe(href);
});
