import { expect, it } from 'vitest';
import { auth, device, household, md5, OWNERS_TOKEN } from '../http/household/household.js';
import { described } from '../support/openapi.js';
import { until } from '../support/until.js';
import { BOOKS, reader } from './reader.js';

const tides = (position, title) => ({
  title,
  author: 'Ann Lee',
  series: { name: 'Tides', position },
});

async function reading() {
  const books = [...BOOKS, tides(1, 'Anchor'), tides(2, 'Buoy'), tides(3, 'Wake')];
  const { app, kim, upstreams } = await household({ Home: { books } });
  const kobo = device(app, auth.username, OWNERS_TOKEN);
  const ann = reader(app);
  return {
    ...{ ann, kim: reader(kim), upstream: upstreams.Home },
    /** Downloads the book and reports a place in it. */
    async read(title, share) {
      const file = await app.bytes((await app.feed('/opds/all')).entry(title).files[0].href);
      await kobo.push(md5(file.subarray(0, 2048)), share).expect(200);
      // The file's id is stored just after its last byte has gone.
      await until(async () => expect(await ann.status(title)).toMatch(/^read/));
    },
    async list(rows) {
      await app.clock.advance(1000);
      await app.put('/api/wanted').send(`Title,Author,Exclusive Shelf\n${rows}`).expect(200);
    },
  };
}

it('gives a book the status that was set last, but a list never overrules the reader', async () => {
  const { ann, kim, read, list } = await reading();
  const path = `/api/books/${await ann.keyOf('Emma')}/status`;
  expect(await described(ann.get(path), 200)).toEqual({ status: 'none' });
  await described(ann.put(path).send({ status: 'want' }), 200);
  await read('Emma', 0.3);
  expect(await ann.status('Emma')).toBe('reading');
  await ann.mark('Emma', 'none');
  expect(await ann.status('Emma')).toBe('none');
  await read('Emma', 1);
  await read('Dune', 0.5);
  await ann.mark('Carrie', 'want');
  await list('Dune,Frank Herbert,read\nCarrie,Stephen King,read\nPersuasion,Jane Austen,to-read');
  expect(await ann.find('status:read')).toEqual(['Dune', 'Emma']);
  expect(await ann.find('status:want')).toEqual(['Carrie', 'Persuasion']);
  expect(await ann.find('status:none')).toEqual(['Anchor', 'Buoy', 'Wake']);
  expect(await kim.find('status:*')).toEqual([]);
  await read('Dune', 0.6);
  expect(await (await ann.restart().then(reader)).find('status:reading')).toEqual(['Dune']);
});

it('filters any list by status, once there is one', async () => {
  const { ann } = await reading();
  const austen = '/opds/authors?name=Jane+Austen';
  expect((await ann.feed(austen)).xml).not.toContain('Unread');
  await ann.mark('Emma', 'read');
  expect((await ann.feed(austen)).xml).toContain('Unread');
  expect(await ann.allTitles(`${austen}&status=unread`)).toEqual(['Persuasion']);
  const id = await ann.shelf({ name: 'Trip' }, 'Emma', 'Dune');
  expect(await ann.on(`${id}?status=unread`)).toEqual(['Dune']);
  await ann.get(`${austen}&status=done`).expect(400);
});

it('takes a find off Continue reading without adding it to the library', async () => {
  const { app } = await household({ Far: { books: BOOKS, feed: { poll_depth: 0 } } });
  const file = await app.bytes((await app.feed('/opds/search?q=emma')).entry('Emma').files[0].href);
  await device(app, auth.username, OWNERS_TOKEN)
    .push(md5(file.subarray(0, 2048)), 0.3)
    .expect(200);
  await until(async () => expect(await app.allTitles('/opds/reading')).toEqual(['Emma']));
  const [, action] = /action="(\/book\/live-[^"]+)"/.exec((await app.get('/reading')).text);
  await app.post(action).send('status=none&back=/reading').expect('location', '/reading');
  expect(await app.allTitles('/opds/reading')).toEqual([]);
  expect(await app.allTitles('/opds/all')).toEqual([]);
});

it('takes a book or a sequel off Continue reading, and puts one on it by hand', async () => {
  const { ann, read } = await reading();
  const inHand = () => ann.allTitles('/opds/reading');
  await read('Emma', 0.3);
  await read('Anchor', 0.8);
  await ann.clock.advance(1000);
  await ann.mark('Dune', 'reading');
  expect(await inHand()).toEqual(['Dune', 'Anchor', 'Emma']);
  await ann.mark('Emma', 'none');
  await ann.mark('Anchor', 'read');
  expect(await inHand()).toEqual(['Dune', 'Buoy']);
  await ann.mark('Buoy', 'none');
  expect(await inHand()).toEqual(['Dune']);
  await ann.mark('Buoy', 'read');
  expect(await inHand()).toEqual(['Dune', 'Wake']);
});
