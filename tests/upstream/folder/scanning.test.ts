import {
  chmodSync,
  mkdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../../src/base/clock.js';
import { PLACEHOLDER } from '../../../src/proxy/covers/covers.js';
import { sortAbsent } from '../../../src/upstream/folder/scan/out-of-reach.js';
import { aggregator } from '../../support/aggregator.js';
import { tempDir } from '../../support/temp-dir.js';
import { until } from '../../support/until.js';
import { LONG_AGO, put, rescan, served, statusOf, titlesOf } from './folders.js';
import { byline, epub, opf, pdf, png } from './little-books.js';

const ROOT = '/opds/source/books/';
const TWO = { 'Novels/a.epub': epub('Emma'), 'b.epub': epub('Persuasion') };

it('lists books by their metadata or else by name, in their own folders, without litter', async () => {
  const { app, root } = await served({
    ...TWO,
    'Novels/Old/Mary Shelley - Frankenstein.djvu': 'AT&TFORM',
    'Novels/._a.epub': 'fork',
    'Novels/c.epub.part': epub('Partial'),
    'Novels/a.sdr/notes.txt': 'notes',
    '@eaDir/a.epub': epub('Indexed'),
    '.caltrash/a.epub': epub('Binned'),
    'Apple.epub/META-INF/container.xml': '<container/>',
    'Apple.epub/OPS/chapter.html': '<html/>',
    'Photos/me.jpg': 'jpeg',
    'README.txt': 'Read me',
  });
  expect(await titlesOf(app)).toEqual(['Emma', 'Frankenstein', 'Persuasion']);
  expect((await app.feed(ROOT)).titles).toEqual(['Novels', 'Persuasion']);
  const old = await app.feed(await app.open(ROOT, 'Novels', 'Old'));
  expect(old.entries).toMatchObject([{ title: 'Frankenstein', author: 'Mary Shelley' }]);
  expect(old.xml + (await app.feed(ROOT)).xml).not.toMatch(new RegExp(`${root}|\\.invalid`));
  expect(await statusOf(app)).toMatchObject({
    state: 'ok',
    books: 3,
    note: expect.stringMatching(/: 1 unpacked EPUB\.$/),
  });
});

it('pages through a large folder, and keeps all books when one is added', async () => {
  const titles = Array.from({ length: 450 }, (_, at) => `Book ${at}`);
  const { app, root } = await served(Object.fromEntries(titles.map((t) => [`${t}.txt`, t])));
  expect(await app.allTitles(ROOT)).toEqual(titles);
  put(root, { 'New/a.epub': epub('Emma') });
  await rescan(app);
  expect(await titlesOf(app)).toEqual([...titles, 'Emma'].sort());
});

it.skipIf(process.platform !== 'linux')('opens a file whose name is not UTF-8', async () => {
  const { app, root } = await served(TWO);
  writeFileSync(Buffer.from(join(root, 'Le café noir.pdf'), 'latin1'), pdf());
  await rescan(app);
  const { files } = (await app.feed(ROOT)).entry('Le café noir');
  expect(await app.bytes(files[0].href)).toEqual(pdf());
});

it("takes a Calibre library's metadata and covers, and follows edits to them", async () => {
  const { app, root } = await served({
    'Jane Austen/Emma (1)/Emma - Jane Austen.pdf': pdf('/Title(Scan)'),
    'Jane Austen/Emma (1)/Emma - Jane Austen.epub': epub('Draft'),
    'Jane Austen/Emma (1)/metadata.opf': opf(byline('Emma')),
    'Jane Austen/Emma (1)/cover.jpg': png(20),
    'Jane Austen/Emma (1)/data/notes.txt': 'notes',
    'Mixed/metadata.opf': opf(byline('Stray')),
    'Mixed/a.epub': epub('Sanditon'),
    'Mixed/b.epub': epub('Lady Susan'),
  });
  expect(await titlesOf(app)).toEqual(['Emma', 'Lady Susan', 'Sanditon']);
  const [emma] = (await app.feed(await app.open(ROOT, 'Jane Austen'))).entries;
  expect(emma.files.map(({ type }) => type)).toEqual(['application/epub+zip', 'application/pdf']);
  await app.get(emma.href('http://opds-spec.org/image/thumbnail')).expect(200);
  put(root, { 'Jane Austen/Emma (1)/metadata.opf': opf(byline('Emma, Revised')) });
  await rescan(app);
  expect(await titlesOf(app)).toContain('Emma, Revised');
});

it("orders New by the files' dates at a first scan, in the top folder too", async () => {
  const root = put(tempDir(), { 'A.txt': 'a', 'B.txt': 'b', 'In/C.txt': 'c', 'D.txt': 'd' });
  for (const [day, name] of ['A', 'D', 'In/C', 'B'].entries()) {
    utimesSync(join(root, `${name}.txt`), LONG_AGO, new Date(2020, 0, day + 1));
  }
  const app = await aggregator({ feeds: [{ name: 'Books', path: root }] });
  await rescan(app);
  expect((await app.feed('/opds/new')).titles).toEqual(['B', 'C', 'D', 'A']);
});

it('has a file in New at the first visit after check_new, whatever its date', async () => {
  const { app, root } = await served(TWO);
  put(root, { 'Deep/down/c.epub': epub('Sanditon') });
  await app.clock.advance(MINUTE + 1);
  expect((await app.feed('/opds/new')).titles[0]).toBe('Sanditon');
  writeFileSync(join(root, 'd.epub'), epub('Lady Susan'));
  rmSync(join(root, 'b.epub'));
  await app.clock.advance(MINUTE + 1);
  expect((await app.feed('/opds/new')).titles).toEqual(['Lady Susan', 'Sanditon', 'Emma']);
  expect((await app.feed(ROOT)).titles).toEqual(['Deep', 'Novels', 'Lady Susan']);
});

it('does not read a file again while its size and date stay, even after a restart', async () => {
  const { app, root } = await served({ ...TWO, 'bad.epub': 'no zip at all' });
  put(root, { 'b.epub': Buffer.alloc(TWO['b.epub'].length, 'x') });
  const again = await app.restart();
  await until(async () => expect((await statusOf(again)).note).toContain('bad.epub'));
  await rescan(again);
  expect(await titlesOf(again)).toEqual(['Emma', 'Persuasion', 'bad']);
});

it('keeps the ids and links of a file that is moved and renamed', async () => {
  const { app, root } = await served({ ...TWO, 'Old name.pdf': pdf() });
  const entries = async (title) => [
    (await app.feed(ROOT)).entry(title),
    (await app.feed('/opds/all')).entry(title),
  ];
  const before = await entries('Old name');
  renameSync(join(root, 'Old name.pdf'), join(root, 'Novels/Moved.pdf'));
  expect(await app.bytes(before[0].files[0].href)).toEqual(pdf());
  renameSync(join(root, 'Novels/Moved.pdf'), join(root, 'Quite another.pdf'));
  await rescan(app);
  expect((await entries('Quite another')).map(({ id }) => id)).toEqual(before.map(({ id }) => id));
  for (const { files } of before) expect(await app.bytes(files[0].href)).toEqual(pdf());
});

it('serves a file by its old link after an edit', async () => {
  const { app, root } = await served(TWO);
  const { files } = (await app.feed(ROOT)).entry('Persuasion');
  const edited = epub('Persuasion', { cover: png(4) });
  put(root, { 'b.epub': edited });
  expect(await app.bytes(files[0].href)).toEqual(edited);
});

it('lists broken files by name, and names them in the status', async () => {
  const cut = epub('Emma').subarray(0, 300);
  const { app } = await served({ ...TWO, 'One.epub': '', 'Two.epub': '', 'In/Cut.epub': cut });
  expect(await titlesOf(app)).toEqual(['Cut', 'Emma', 'One', 'Persuasion', 'Two']);
  expect(await statusOf(app)).toMatchObject({
    state: 'ok',
    note: 'Listed by file name only: "In/Cut.epub" is cut short; "One.epub" is empty; "Two.epub" is empty.',
  });
});

it('leaves a half-copied file out until it is whole', async () => {
  const { app, root } = await served(TWO);
  writeFileSync(join(root, 'c.epub'), epub('Sanditon').subarray(0, 300));
  // A date a little ahead keeps it fresh on a slow machine too.
  utimesSync(join(root, 'c.epub'), LONG_AGO, new Date(Date.now() + 14_000));
  await rescan(app);
  expect(await titlesOf(app)).toEqual(['Emma', 'Persuasion']);
  expect((await statusOf(app)).note).toBe('Left out until the copy is complete: "c.epub".');
  writeFileSync(join(root, 'c.epub'), epub('Sanditon'));
  await rescan(app);
  expect(await titlesOf(app)).toEqual(['Emma', 'Persuasion', 'Sanditon']);
  expect((await statusOf(app)).note).toBeNull();
});

describe('symbolic links', () => {
  it('are followed to files inside the folder, and nowhere else', async () => {
    const { app, root } = await served({ ...TWO, '.annex/1': epub('Sanditon') });
    const outside = put(`${root}-private`, {
      'secret.epub': epub('Secret'),
      'x.opf': opf(byline('Secret')),
    });
    symlinkSync('.annex/1', join(root, 'inside.epub'));
    symlinkSync('..', join(root, 'Novels/loop'));
    symlinkSync('self.epub', join(root, 'self.epub'));
    symlinkSync(outside, join(root, 'away'));
    symlinkSync(join(outside, 'secret.epub'), join(root, 'out.epub'));
    symlinkSync(join(outside, 'x.opf'), join(root, 'Novels/metadata.opf'));
    await rescan(app);
    expect(await titlesOf(app)).toEqual(['Emma', 'Persuasion', 'Sanditon']);
    expect((await statusOf(app)).note).toContain('"Novels/metadata.opf"; "away"; "out.epub"');
  });

  it('lead no saved link outside when they replace a scanned folder', async () => {
    const { app, root } = await served({
      ...TWO,
      'Novels/a.epub': epub('Emma', { cover: png(4) }),
    });
    const emma = (await app.feed(await app.open(ROOT, 'Novels'))).entry('Emma');
    renameSync(join(root, 'Novels'), `${root}-private`);
    symlinkSync(`${root}-private`, join(root, 'Novels'));
    await app.get(emma.files[0].href).expect(502);
    expect(await app.bytes(emma.href('http://opds-spec.org/image'))).toEqual(PLACEHOLDER.bytes);
  });
});

describe('a lost mount', () => {
  it.each([
    ['does not exist', () => {}],
    ['has no books any more', mkdirSync],
  ])('loses no book when the folder %s, also over a restart', async (reason, leave) => {
    const { app: first, root } = await served(TWO);
    renameSync(root, `${root}-away`);
    leave(root);
    const app = await first.restart();
    await app.post('/opds/refresh').expect(502);
    const { state, error } = await statusOf(app);
    expect([state, error]).toEqual(['error', expect.stringContaining(reason)]);
    expect(error).not.toContain(root);
    expect(await titlesOf(app)).toEqual(['Emma', 'Persuasion']);
    const [emma] = (await app.feed(await app.open(ROOT, 'Novels'))).entries;
    await app.get(emma.files[0].href).expect(502);

    renameSync(`${root}-away`, root);
    expect(await app.bytes(emma.files[0].href)).toEqual(TWO['Novels/a.epub']);
    await rescan(app);
    expect(await statusOf(app)).toMatchObject({ state: 'ok', error: null });
  });

  it('keeps the books of a disk below the root, but not those that were deleted', () => {
    const absent = [
      { path: 'nas/x/a.epub', mount: 'nas' },
      { path: 'usb/b.epub', mount: 'usb' },
      { path: 'locked/x/c.epub' },
      { path: 'emptied/d.epub' },
    ];
    const walk = { refused: [['locked', 'EIO']], bare: ['nas', 'emptied'] };
    const { removed, outOfReach } = sortAbsent(absent, walk);
    expect(removed.map(({ path }) => path)).toEqual(['usb/b.epub', 'emptied/d.epub']);
    expect([...outOfReach.keys()]).toEqual(['locked', 'nas']);
  });

  it.skipIf(process.getuid?.() === 0)(
    'keeps the books of a folder that may not be read',
    async () => {
      const { app, root } = await served(TWO);
      chmodSync(join(root, 'Novels'), 0);
      await rescan(app).finally(() => chmodSync(join(root, 'Novels'), 0o755));
      expect(await titlesOf(app)).toEqual(['Emma', 'Persuasion']);
      expect((await statusOf(app)).note).toContain('"Novels" may not be read');
    },
  );

  it('is not what a folder is taken for that never had books', async () => {
    const { root } = await served({ '.keep': '' });
    const app = await aggregator({ feeds: [{ name: 'Books', path: root }] });
    await rescan(app);
    expect(await statusOf(app)).toMatchObject({ state: 'ok', books: 0 });
  });
});
