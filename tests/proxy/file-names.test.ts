import contentDisposition from 'content-disposition';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bookFileName } from '../../src/opds/book-file-name.js';
import { attachment, nameInKoreader } from '../../src/proxy/links/download-name.js';
import { crawled } from '../support/aggregator.js';

/** As a browser, KOReader, and a reader that decodes nothing would save the file. */
const readings = (header) => [
  contentDisposition.parse(header).parameters.filename,
  nameInKoreader(header),
  /filename="([^"]*)"/.exec(header)[1],
];

function expectApartAndFit(headers, ending) {
  const [ones, others] = headers.map(readings);
  for (const [at, name] of ones.entries()) {
    expect(name).not.toBe(others[at]);
    expect(Buffer.byteLength(`${name}.crdownload`)).toBeLessThanOrEqual(255);
    expect(name.endsWith(ending)).toBe(true);
  }
}

it.each([
  ['Latin', 'Anna Berg', 'The long road home '.repeat(4)],
  ['Cyrillic', 'Фёдор Михайлович Достоевский', 'Преступление и наказание '.repeat(2)],
  ['Japanese', '長'.repeat(30), '転生したらスライムだった件'.repeat(6)],
])('names two volumes with a long %s title apart', async (_, author, title) => {
  const books = [1, 2].map((volume) => ({ title: `${title.trim()}, Vol. ${volume}`, author }));
  const { app } = await crawled({ books });
  const { entries } = await app.feed('/opds/source/home/all');
  const merged = (await app.feed('/opds/all')).entries;
  for (const pair of [entries, merged]) {
    const answers = await Promise.all(pair.map(({ files }) => app.head(files[0].href).expect(200)));
    expectApartAndFit(
      answers.map(({ headers }) => headers['content-disposition']),
      '.epub',
    );
  }
});

it('keeps apart any two titles that differ anywhere, in any script', () => {
  const text = fc.string({ unit: 'grapheme', maxLength: 90, size: 'max' });
  fc.assert(
    fc.property(text, text, text, (author, before, after) => {
      const names = ['1', '2'].map((digit) => bookFileName(before + digit + after, author));
      const headers = names.map((name) => attachment(name, { extension: 'kepub.epub' }));
      expectApartAndFit(headers, '.kepub.epub');
    }),
    { seed: 7, numRuns: 300 },
  );
});

it('keeps the number of a volume in sight', () => {
  expect(bookFileName(`${'The long road home '.repeat(4)}again, Vol. 12`, 'Anna Berg')).toMatch(
    /^Anna Berg - The long road home .* - .*Vol\. 12 [\da-f]{6}$/,
  );
});

it('cuts long titles and authors between words, and keeps them apart', () => {
  const title = 'The Immortal Life of Henrietta Lacks and Other Stories of Counterrevolutionaries';
  expect(bookFileName(title)).toMatch(
    /^The Immortal Life of Henrietta Lacks and Other [\da-f]{6}$/,
  );
  expect(
    bookFileName('Freakonomics: A Rogue Economist Explores the Hidden Side of Everything'),
  ).toMatch(/^Freakonomics A Rogue Economist - of Everything [\da-f]{6}$/);
  const [state, energy] = ['State', 'Energy'].map((name) =>
    bookFileName('Report', `United States Department of ${name}`),
  );
  expect(state).toMatch(/^United States [\da-f]{6} - Report$/);
  expect(state).not.toBe(energy);
});

it('gives no file the name of a device on Windows', () => {
  expect(['Con', 'Conan', 'NUL'].map((title) => bookFileName(title))).toEqual([
    'Con_',
    'Conan',
    'NUL_',
  ]);
});
