import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, it } from 'vitest';
import { HOUR } from '../../src/base/clock.js';
import { BinaryId } from '../../src/users/progress/document-ids.js';
import { auth, device, household } from '../http/household/household.js';
import { reader } from '../shelves/reader.js';
import { atom, book, EPUB, sends, staticSource } from '../support/static-source.js';
import { addKobo } from './add-kobo.js';

/** Four chapters of 50 paragraphs, all equally long, after a cover. The manifest has another order. */
function novel() {
  const chapters = [1, 2, 3, 4];
  const page = (body) =>
    `<html xmlns="http://www.w3.org/1999/xhtml"><head><title>Novel</title></head><body>${body}</body></html>`;
  const paragraph = `<p>${'It was a long and uneventful sentence, as they go. '.repeat(4)}</p>`;
  const item = (id) =>
    `<item id="c${id}" href="text/part%20${id}.xhtml" media-type="application/xhtml+xml"/>`;
  const files = {
    mimetype: 'application/epub+zip',
    'META-INF/container.xml':
      '<container><rootfiles><rootfile full-path="OPS/book.opf"/></rootfiles></container>',
    'OPS/book.opf': `<package><manifest>${[4, 3, 2, 1, 0].map(item).join('')}</manifest><spine>${[0, ...chapters].map((id) => `<itemref idref="c${id}"/>`).join('')}</spine></package>`,
    'OPS/text/part 0.xhtml': page(''),
    ...Object.fromEntries(
      chapters.map((id) => [
        `OPS/text/part ${id}.xhtml`,
        page(`<div>${paragraph.repeat(50)}</div>`),
      ]),
    ),
  };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]))),
  );
}

async function reading() {
  const epub = novel();
  const source = { isUp: true };
  const upstream = await staticSource({
    '/opds': atom(book('Novel', '/novel.epub')),
    '/novel.epub': (request, response) =>
      source.isUp ? sends(EPUB, epub)(request, response) : response.writeHead(500).end(),
  });
  const { app } = await household({ Home: { upstream, feed: { keep: 'none' } } });
  const ann = reader(app);
  await ann.shelf({ name: 'Holiday' }, 'Novel');
  await app.bytes(`/opds/get/${await ann.keyOf('Novel')}/Novel.epub`);
  const id = new BinaryId();
  id.update(epub);
  const sync = device(app, auth.username, auth.password);
  const koreader = {
    push: (share) => sync.push(id.digest(), share).expect(200),
    pull: async () => (await sync.pull(id.digest()).expect(200)).body,
  };
  const kobo = await addKobo(app);
  await kobo.sync();
  return { app, ann, kobo, koreader, source, now: () => app.clock.now() };
}

const IN_CHAPTER_2 = { percent: 35, source: 'OPS/text/part 2.xhtml', span: 'kobo.21.3' };

it('moves the Kobo to the span at KOReader’s percentage, in the very file that it gets', async () => {
  const { kobo, koreader, source } = await reading();
  await koreader.push(0.6013);
  expect(await kobo.sync()).toEqual({ ChangedReadingState: 1 });
  const { StatusInfo, CurrentBookmark } = kobo.book('Novel').state;
  expect([StatusInfo.Status, CurrentBookmark]).toMatchObject([
    'Reading',
    {
      ProgressPercent: 60,
      ContentSourceProgressPercent: 40,
      Location: { Source: 'OPS/text/part 3.xhtml', Type: 'KoboSpan', Value: 'kobo.21.1' },
    },
  ]);
  source.isUp = false;
  const { bytes, headers } = await kobo.download('Novel');
  expect(headers['content-disposition']).toContain('.kepub.epub');
  expect(strFromU8(unzipSync(bytes)['OPS/text/part 3.xhtml'])).toContain('id="kobo.21.1"');
  expect(await kobo.sync()).toEqual({});

  await kobo.report('Novel', 'Reading', {
    percent: 60,
    source: 'OPS/text/part 3.xhtml',
    span: 'kobo.21.1',
  });
  expect(await koreader.pull()).toMatchObject({ percentage: 0.6013, device_id: 'K1' });
});

it('sends the percentage alone while the file can’t be had, and the span once it can', async () => {
  const { kobo, koreader, source } = await reading();
  source.isUp = false;
  await koreader.push(0.3);
  expect(await kobo.sync()).toEqual({ ChangedReadingState: 1 });
  expect(kobo.book('Novel').state.CurrentBookmark).toEqual({
    LastModified: expect.any(String),
    ProgressPercent: 30,
  });
  expect(await kobo.sync()).toEqual({});
  source.isUp = true;
  await kobo.download('Novel');
  expect(await kobo.sync()).toEqual({ ChangedReadingState: 1 });
  expect(kobo.book('Novel').state.CurrentBookmark.Location.Source).toBe('OPS/text/part 2.xhtml');
});

it('gives the Kobo’s place to KOReader as a paragraph, and to another Kobo as it is', async () => {
  const { app, ann, kobo, koreader, now } = await reading();
  await kobo.download('Novel');
  await kobo.report('Novel', 'Reading', { ...IN_CHAPTER_2, at: now() });
  expect(await koreader.pull()).toMatchObject({
    progress: '/body/DocFragment[3]/body/div[1]/p[21].0',
    percentage: 0.35,
    device: 'Clara',
  });
  expect([await ann.status('Novel'), await app.allTitles('/opds/reading')]).toEqual([
    'reading',
    ['Novel'],
  ]);

  expect(await kobo.sync()).toEqual({});
  const own = kobo.book('Novel').state;
  expect(await kobo.stateOf('Novel')).toMatchObject(own);
  const other = await addKobo(app);
  await other.sync();
  expect(other.book('Novel').state.CurrentBookmark).toEqual(own.CurrentBookmark);
});

it('leaves KOReader where it is when the Kobo’s place names no span that is known', async () => {
  const { ann, kobo, koreader } = await reading();
  await kobo.report('Novel', 'Reading', { percent: 99 });
  expect([await koreader.pull(), await ann.status('Novel')]).toEqual([{}, 'reading']);
});

it('trusts the status of a finished book, and tells of one that is set by hand', async () => {
  const { ann, kobo } = await reading();
  await kobo.report('Novel', 'Finished', { ...IN_CHAPTER_2, percent: 0 });
  expect([await ann.status('Novel'), await kobo.sync()]).toEqual(['read', {}]);
  await ann.mark('Novel', 'want');
  expect(await kobo.sync()).toEqual({ ChangedReadingState: 1 });
  await kobo.report('Novel', 'ReadyToRead');
  expect(await ann.status('Novel')).toBe('want');
});

it('lets no old place of a Kobo that was offline overrule a later one', async () => {
  const { kobo, koreader, now } = await reading();
  await kobo.download('Novel');
  await koreader.push(0.9);
  await kobo.report('Novel', 'Reading', { ...IN_CHAPTER_2, at: now() - HOUR });
  expect((await koreader.pull()).percentage).toBe(0.9);
  await kobo.sync();
  expect(kobo.book('Novel').state.CurrentBookmark.ProgressPercent).toBe(90);
});

it('takes a state with odd parts, or of a book from the store, without failing the sync', async () => {
  const { ann, kobo } = await reading();
  const url = (Ids) => kobo.address('reading_state', { Ids });
  const odd = {
    StatusInfo: { Status: 'Lent' },
    CurrentBookmark: { ProgressPercent: 900 },
    Statistics: 'x',
  };
  for (const id of [kobo.book('Novel').id, crypto.randomUUID()]) {
    const { json } = await kobo.ask('PUT', url(id), { ReadingStates: [odd] });
    expect(json).toMatchObject({
      RequestResult: 'Success',
      UpdateResults: [{ EntitlementId: id }],
    });
  }
  expect(await ann.status('Novel')).toBe('none');
  expect((await kobo.send('PUT', url('x'), { States: [] })).json.error).toBe(
    'ReadingStates is required.',
  );
});
