import {
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { Rel } from '../../../src/opds/links.js';
import { connect } from '../../../src/store/sqlite/sqlite-connection.js';
import { aggregator } from '../../support/aggregator.js';
import { calibredb } from '../../support/calibre.js';
import { lacks, program } from '../../support/prerequisites.js';
import { tempDir } from '../../support/temp-dir.js';
import { put, rescan, served, statusOf, titlesOf } from './folders.js';
import { byline, epubOf, opf, pdf, png, zip } from './little-books.js';

const IN_THE_FILE =
  '<dc:subject>Stale</dc:subject><dc:language>en</dc:language><meta name="calibre:series" content="Stale"/>';
const book = (title) => epubOf(opf(byline(title) + IN_THE_FILE));
const TITLES = ['Emma', 'Persuasion', 'Sanditon'];
const EMMA = 'Jane Austen/Emma (1)';

const set = (dir, id, ...fields) =>
  calibredb(dir, 'set_metadata', String(id), ...fields.flatMap((field) => ['--field', field]));
const docsOf = async (app) => (await app.json('/search.json?q=*:*&sort=title')).docs;

const withCalibre = describe.skipIf(lacks(program('calibredb'), 'Calibre'));

withCalibre('a Calibre library', { timeout: 180_000 }, () => {
  let made: string;
  beforeAll(async () => {
    made = mkdtempSync(join(tmpdir(), 'calibre-'));
    put(made, Object.fromEntries(TITLES.map((title) => [`${title}.epub`, book(title)])));
    put(made, { 'cover.png': png(9) });
    const stated = [
      '--authors=Jane Austen',
      '--tags=Stale',
      '--series=Stale',
      `--cover=${made}/cover.png`,
    ];
    await calibredb(made, 'add', ...stated, ...TITLES.map((title) => join(made, `${title}.epub`)));
  }, 120_000);
  afterAll(() => rmSync(made, { recursive: true }));

  function library() {
    const dir = tempDir();
    cpSync(made, dir, { recursive: true });
    const root = join(dir, 'library');
    const serve = async () => {
      const app = await aggregator({ feeds: [{ name: 'Books', path: root }] });
      await rescan(app);
      return app;
    };
    return { dir, root, database: join(root, 'metadata.db'), serve };
  }

  it('shows what calibredb lists after edits, under the same ids and links', async () => {
    const { dir, root, serve } = library();
    const app = await serve();
    const before = (await app.feed('/opds/all')).entry('Emma');
    put(dir, { 'a.pdf': pdf(), 'a.cbz': zip({ '1.png': png(1), '2.png': png(2) }) });
    await calibredb(dir, 'add_custom_column', '--is-multiple', 'by', 'Read by', 'text');
    await calibredb(dir, 'add_custom_column', 'arc', 'Arc', 'series');
    await calibredb(dir, 'add_custom_column', 'lent', 'Lent', 'bool');
    await set(
      ...[dir, 1, 'title:Ébauche', 'authors:Zoë Ray & Ann Lee', 'tags:Love,Manners', 'rating:9'],
      ...['series:Novels', 'series_index:2.5', 'publisher:Murray', 'languages:fra'],
      ...['identifiers:isbn:9780141439587', 'comments:<p>Clever <b>and</b> rich</p>'],
      ...['pubdate:2001-01-01T00:00:00+01:00', '#by:Bo,Al', '#lent:false'],
    );
    await calibredb(dir, 'set_custom', 'arc', '1', 'Highbury [3]');
    await set(dir, 2, 'tags:', 'series:');
    await calibredb(dir, 'add_format', '2', join(dir, 'a.pdf'));
    await calibredb(dir, 'add_format', '2', join(dir, 'a.cbz'));
    await calibredb(dir, 'remove', '--permanent', '3');
    const listed = JSON.parse(await calibredb(dir, 'list', '--fields', 'all', '--for-machine'));
    const files = readdirSync(root, { recursive: true });
    await rescan(app);

    const shown = (await docsOf(app)).map((doc) => ({
      title: doc.title,
      authors: doc.author_name.join(' & '),
      tags: doc.subject ?? [],
      series: doc.series,
      publisher: doc.publisher?.[0],
      isbn: doc.isbn?.find(({ length }) => length === 13) ?? '',
      rating: doc.rating && 2 * doc.rating,
      formats: doc.format.toSorted(),
    }));
    expect(shown).toEqual(
      listed.map(({ title, authors, tags, series, publisher, isbn, rating, formats }) => ({
        ...{ title, authors, tags, series, publisher, isbn, rating },
        formats: formats.map((path) => path.split('.').at(-1)).sort(),
      })),
    );
    const { entry, xml } = await app.feed('/opds/all');
    expect(xml).toContain('<dc:issued>2001-01-01<');
    expect(xml).toContain('<dc:language>fr<');
    for (const text of ['Clever and rich', 'Read by: Bo, Al', 'Arc: Highbury [3]', 'Lent: No']) {
      expect(xml).toContain(text);
    }
    expect(entry('Persuasion').links).toContainEqual(expect.objectContaining({ 'pse:count': '2' }));
    expect(entry(xml.match(/[^>]*Ébauche[^<]*/)[0]).id).toBe(before.id);
    expect(await app.bytes(before.files[0].href)).toEqual(book('Emma'));
    await app.get(before.href(Rel.thumbnail)).expect(200);
    expect((await statusOf(app)).note).toBeNull();
    expect(readdirSync(root, { recursive: true })).toEqual(files);
  });

  it('is listed, newest first, without a look into its books or their extra files', async () => {
    const { root, serve } = library();
    put(root, {
      [`${EMMA}/Emma - Jane Austen.epub`]: 'no zip at all',
      [`${EMMA}/metadata.opf`]: 'no XML',
      [`${EMMA}/data/notes.txt`]: 'notes',
    });
    renameSync(join(root, 'Jane Austen'), join(root, 'JANE AUSTEN'));
    const app = await serve();
    expect((await app.feed('/opds/new')).titles).toEqual(TITLES.toReversed());
    expect((await statusOf(app)).note).toBeNull();
    const inFolder = await app.feed(await app.open('/opds/source/books/', 'JANE AUSTEN'));
    expect(inFolder.entries.map(({ files }) => files.length)).toEqual([1, 1, 1]);
  });

  it('says which books have no file, and lists a file that is in no book', async () => {
    const { root, serve } = library();
    rmSync(join(root, EMMA), { recursive: true });
    put(root, { 'loose.epub': book('Lady Susan') });
    const app = await serve();
    expect(await titlesOf(app)).toEqual(['Lady Susan', 'Persuasion', 'Sanditon']);
    expect((await statusOf(app)).note).toBe(`Left out as Calibre books without a file: "${EMMA}".`);
  });

  it.each(['DELETE', 'WAL'])('is read as committed while a writer locks it (%s)', async (mode) => {
    const { database, serve } = library();
    const writer = await connect(database, 'write');
    onTestFinished(() => writer.close());
    await writer.query(`PRAGMA journal_mode = ${mode}`);
    await writer.query("UPDATE tags SET name = 'Committed'");
    await writer.query('PRAGMA cache_size = 1');
    await writer.query('BEGIN EXCLUSIVE');
    await writer.query("UPDATE tags SET name = 'Pending'");
    // So much that the change spills into the file before it is committed.
    await writer.query("INSERT INTO preferences (key, val) VALUES ('x', zeroblob(1000000))");
    const app = await serve();
    expect((await docsOf(app))[0].subject).toEqual(['Committed']);
    await writer.query('COMMIT');
    await rescan(app);
    expect((await docsOf(app))[0].subject).toEqual(['Pending']);
  });

  it('falls back to its files while the database is damaged, and keeps ids and links', async () => {
    const { dir, root, database, serve } = library();
    await set(dir, 1, 'title:Ébauche', 'authors:Ann Lee');
    rmSync(join(root, 'Ann Lee/Ebauche (1)/metadata.opf'), { force: true });
    const sound = readFileSync(database);
    writeFileSync(database, sound.subarray(0, 9000));
    const app = await serve();
    expect(await titlesOf(app)).toEqual(TITLES);
    expect((await statusOf(app)).note).toMatch(/from their files: "metadata.db" is damaged/);
    const entries = async (author, title) => [
      (await app.feed('/opds/all')).entry(title),
      (await app.feed(await app.open('/opds/source/books/', author))).entry(title),
    ];
    const merged = (await app.feed('/opds/all')).entry('Emma');
    const [own] = (await app.feed(await app.open('/opds/source/books/', 'Ann Lee', 'Ebauche (1)')))
      .entries;

    for (const content of [sound, 'damaged again']) {
      writeFileSync(database, content);
      await rescan(app);
      const after = await entries('Ann Lee', 'Ébauche');
      expect(after.map(({ id }) => id)).toEqual([merged.id, own.id]);
      for (const { files } of [merged, own])
        expect(await app.bytes(files[0].href)).toEqual(book('Emma'));
    }
  });
});

it("takes Calibre's metadata.opf as complete, and its timestamp for New", async () => {
  const exported = (title, year) => ({
    [`${title}/a.epub`]: book(title),
    [`${title}/metadata.opf`]: opf(
      `${byline(title)}<meta name="calibre:timestamp" content="${year}-01-01T10:00:00+00:00"/>
       <meta name="calibre:rating" content="8"/>`,
    ),
  });
  const { app } = await served({
    ...exported('A', 2012),
    ...exported('B', 2019),
    ...exported('C', 2015),
  });
  expect((await app.feed('/opds/new')).titles).toEqual(['B', 'C', 'A']);
  const [doc] = await docsOf(app);
  expect([doc.series, doc.subject ?? [], doc.rating]).toEqual([undefined, [], 4]);
});
