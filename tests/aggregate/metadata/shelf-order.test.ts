import { describe, expect, it } from 'vitest';
import { book, booksOf, shelving } from '../library/shelving.js';

const libraryOf = async (...books) => (await shelving()).crawl({ a: books });
const titles = (books) => books.map(({ title }) => title);

describe('the shelves', () => {
  it('have one author for the spellings of a name', async () => {
    const names = ['T.K. Marlow', 'T. K. Marlow', 'T K Marlow', 'Marlow, T. K., 1950-'];
    const library = await libraryOf(...names.map((name, at) => book(`Tale ${at}`, name)));
    const { facets } = library.find({ facets: ['author'], offset: 0, limit: 0 });
    expect(facets.author).toMatchObject([{ count: 4 }]);
    expect(booksOf(library, { filters: { author: 'T K Marlow' } })).toHaveLength(4);
  });

  it('file a title by the word after its language’s article', async () => {
    const filed = {
      'El bosque gris': 'es',
      'Die Hard': 'en',
      'The Drover': 'en',
      'L’île basse': 'fr',
      Jam: 'en',
    };
    const books = Object.entries(filed).map(([title, code]) =>
      book(title, 'X', { languages: [code] }),
    );
    const library = await libraryOf(...books.toReversed());
    expect(titles(booksOf(library))).toEqual(Object.keys(filed));
    expect(library.titleInitials().map(({ value }) => value)).toEqual(['B', 'D', 'I', 'J']);
  });

  it('have a comic’s issues by number, and its annuals after them', async () => {
    const issues = [
      ['Bat #1', 1],
      ['Bat #1.5', 1.5],
      ['Bat #2', 2],
      ['Bat #10', 10],
      ['Bat Annual #1', 1],
      ['Bat Annual #2', 2],
    ];
    const books = issues.map(([title, position]) =>
      book(title, 'X', { series: { name: 'Bat', position } }),
    );
    const library = await libraryOf(...books.toReversed());
    const shelf = booksOf(library, { filters: { series: 'Bat' }, sort: [{ by: 'series' }] });
    expect(titles(shelf)).toEqual(issues.map(([title]) => title));
  });
});
