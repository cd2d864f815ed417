import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { formatOf } from '../../src/opds/file-formats.js';
import { findLink, isAcquisition, isBook } from '../../src/opds/links.js';
import { crawlPlan } from '../../src/poller/crawl-plan.js';
import { readFeed } from '../../src/upstream/profiles/read-feed.js';
import { lacks, materialDir } from '../support/prerequisites.js';
import { source } from '../support/source.js';

const ORIGIN = 'http://127.0.0.1';

const captured = (file, path = '/') =>
  readFeed({ bytes: readFileSync(join(materialDir, 'data', file)), url: ORIGIN + path });
const titled = (feed, start) => feed.entries.find(({ title }) => title.startsWith(start));

describe.skipIf(lacks(materialDir, 'the captures of running servers'))('captured servers', () => {
  it.each([
    ['calibre-web/root.xml', '/opds', 'Calibre-Web', '/opds/new'],
    ['cops-1/root.xml', '/feed.php', 'COPS', '/feed.php?page=4'],
    ['cops-3/root-fr.xml', '/index.php/feed', 'COPS', '/index.php/feed/books'],
    ['cops-3/root-front.xml', '/feed', 'COPS', '/feed/books'],
    ['cops-3-opds2/root.json', '/index.php/opds', 'COPS', '/index.php/opds/books'],
    ['copyparty/root.xml', '/tree/?opds', 'copyparty', '/tree/?opds'],
    ['dir2opds/root.xml', '/', 'dir2opds', '/?complete=true'],
    [
      'kiwix-serve/root.xml',
      '/catalog/v2/root.xml',
      'kiwix-serve',
      '/catalog/v2/entries?count=100000',
    ],
  ])('%s is known by its root', (file, path, name, listing) => {
    const plan = crawlPlan(source(ORIGIN + path), captured(`servers/${file}`, path));
    expect([plan.profile.name, plan.listings]).toEqual([name, [ORIGIN + listing]]);
  });

  it.each(['pyopds-server/root.xml', 'cops-3/root-multidb.xml'])('%s is read at home', (file) => {
    const plan = crawlPlan(source(`${ORIGIN}/opds`), captured(`servers/${file}`), true);
    expect(plan.depth === 'whole' || plan.listings.length > 1).toBe(true);
  });

  it.each([
    'calibre-web/list.xml',
    'cops-1/list.xml',
    'cops-3/list.xml',
    'cops-3-opds2/list.json',
    'copyparty/list.xml',
    'dir2opds/list.xml',
    'kiwix-serve/list.xml',
    'pyopds-server/list.xml',
  ])('%s has books of known formats, described without markup', (file) => {
    const { entries } = captured(`servers/${file}`);
    expect(entries.length).toBeGreaterThanOrEqual(10);
    for (const entry of entries) {
      expect(isBook(entry) && entry.links.filter(isAcquisition).every(formatOf)).toBe(true);
      expect(entry.description ?? '').not.toMatch(/<\/?\w+>|&amp;/);
    }
  });

  it('Calibre-Web: the year, the description and every format', () => {
    const [hobbit] = captured('servers/calibre-web/many-formats.xml').entries;
    expect(hobbit).toMatchObject({
      issued: '1937-06-15',
      description: 'About The Hobbit & more.\n\nSecond paragraph.',
    });
    const files = hobbit.links.filter(isAcquisition);
    expect(files.map((link) => formatOf(link).name.toUpperCase())).toEqual(
      files.map(({ title }) => title),
    );
    expect(titled(captured('servers/calibre-web/list.xml'), '').issued).toMatch(/^\d{4}/);
  });

  it('COPS: the same series, languages and descriptions in French', () => {
    const facts = (file) =>
      captured(`servers/cops-3/${file}`).entries.map(({ series, languages, description }) => ({
        series,
        languages,
        description,
      }));
    expect(facts('list-fr.xml')).toEqual(facts('list.xml'));
    expect(facts('list-fr.xml')[2]).toMatchObject({
      series: { name: 'Harry Potter', position: 2 },
      languages: ['en'],
      description: expect.stringMatching(/^About/),
    });
  });

  it('dir2opds: the place in a series', () => {
    const { series } = titled(captured('servers/dir2opds/root-mixed.xml'), '1Q84');
    expect(series).toEqual({ name: '1Q84', position: 1 });
  });

  it('kiwix-serve: a way past its first ten entries', () => {
    const feed = captured('servers/kiwix-serve/list.xml', '/catalog/v2/entries');
    expect(findLink(feed, 'next').href).toBe(`${ORIGIN}/catalog/v2/entries?start=10&count=100000`);
  });

  it('Komga: the writer is the author', () => {
    const { authors } = titled(captured('feeds/komga-opds2-latest-books.json'), 'Moby');
    expect(authors).toEqual([{ name: 'Herman Melville' }]);
  });
});
