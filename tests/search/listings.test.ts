import { describe, expect, it } from 'vitest';
import { IndexBuilder } from '../../src/search/index-builder.js';
import { book, indexOf, search, titles } from './books.js';

const saga = (position) => ({ name: 'Saga', position });
const index = await indexOf([
  book('Volume 10', { authors: ['Ursula K. Le Guin'], series: saga(10), year: 1970, added: 30 }),
  book('Volume 2', { authors: ['Émile Zola'], series: saga(2), year: -400, added: 10 }),
  book('Éclair', { authors: ['emile zola'], series: saga(1.5), added: 20, formats: ['pdf'] }),
  book('1984', { authors: ['Kurt Vonnegut Jr.'], year: 1949, added: 20 }),
  book('"Apples"'),
]);

describe('shelves', () => {
  it.each([
    [undefined, ['1984', '"Apples"', 'Éclair', 'Volume 2', 'Volume 10']],
    [{ by: 'title', descending: true }, ['Volume 10', 'Volume 2', 'Éclair', '"Apples"', '1984']],
    [{ by: 'author' }, ['Volume 10', '1984', 'Éclair', 'Volume 2', '"Apples"']],
    [{ by: 'series' }, ['Éclair', 'Volume 2', 'Volume 10', '1984', '"Apples"']],
    [{ by: 'year', descending: true }, ['Volume 10', '1984', 'Volume 2', '"Apples"', 'Éclair']],
    [{ by: 'added', descending: true }, ['Volume 10', '1984', 'Éclair', 'Volume 2', '"Apples"']],
  ])('are sorted by %o', (sort, expected) => {
    expect(titles(index, { sort: sort && [sort] })).toEqual(expected);
  });

  it('select by value, initial and date', () => {
    expect(titles(index, { filters: { author: 'EMILE ZOLA' } })).toEqual(['Éclair', 'Volume 2']);
    expect(titles(index, { filters: { author: 'Nobody' } })).toEqual([]);
    expect(titles(index, { initial: 'E' })).toEqual(['Éclair']);
    const totals = [20, 21, 30, 31, 11].map((addedSince) => search(index, { addedSince }).total);
    expect(totals).toEqual([3, 1, 1, 0, 3]);
  });

  it('follow new download counts', () => {
    const popular = { downloaded: true, sort: [{ by: 'downloads', descending: true }] };
    const downloads = new Map([[3, 1]]);
    expect(titles(index, popular, { downloads })).toEqual(['1984']);
    const later = new Map(downloads).set(2, 300);
    expect(titles(index, popular, { downloads: later })).toEqual(['Éclair', '1984']);
  });

  it('list authors by surname, with spellings of one name as one', () => {
    const authors = index.values('author');
    expect(authors.initials.map(({ value }) => value)).toEqual(['L', 'V', 'Z']);
    expect(authors.list(1, 1)).toEqual({
      total: 3,
      items: [{ value: 'Kurt Vonnegut Jr.', count: 1 }],
    });
    expect(authors.list(0, 9, 'z')).toEqual({
      total: 1,
      items: [{ value: 'Émile Zola', count: 2 }],
    });
    expect(authors.list(7, 9).items).toEqual([]);
  });

  it('count titles by initial', () => {
    const initials = index.titleInitials().map(({ value, count }) => value + count);
    expect(initials).toEqual(['#1', 'A1', 'E1', 'V2']);
  });

  it('give the most frequent facet values', () => {
    const { facets } = search(index, { facets: ['format'], facetLimit: 1 });
    expect(facets).toEqual({ format: [{ value: 'epub', count: 4 }] });
  });

  it('are empty in an empty library', async () => {
    const empty = await indexOf([]);
    for (const query of ['', 'dune', '*:*']) {
      const result = search(empty, { query, facets: ['source'] });
      expect(result).toEqual({ total: 0, hits: [], facets: { source: [] } });
    }
  });
});

describe('a later copy of a book', () => {
  it('adds its sources, formats and ISBNs, and fills only what was lacking', async () => {
    const builder = new IndexBuilder();
    const id = builder.add(book('Dune', { authors: ['Frank Herbert'], year: 1965 }));
    builder.add(book('Emma'));
    const gained = { series: saga(0), languages: ['en'], isbns: ['9780441172719'] };
    const copy = {
      authors: ['F. Herbert'],
      year: 2005,
      formats: ['pdf', 'epub'],
      sources: ['club'],
    };
    builder.extend(id, book('DUNE', { ...gained, ...copy, description: 'Spice' }));

    const expected = {
      ...gained,
      title: 'Dune',
      authors: ['Frank Herbert'],
      subjects: [],
      year: 1965,
      formats: ['epub', 'pdf'],
      sources: ['home', 'club'],
    };
    expect(builder.document(id)).toEqual(expected);
    const built = await builder.finish(new Float64Array(2));
    expect(built.document(id)).toEqual(expected);
    expect(titles(built, 'spice saga source:club')).toEqual(['Dune']);
  });
});

describe('live hits', () => {
  it('are ranked with indexed ones, and count even where our words miss them', () => {
    const extra = [book('Late', { trailing: true }), book('Unrelated'), book('Volume')];
    expect(titles(index, 'volume', { extra })).toEqual([
      'Volume',
      'Volume 2',
      'Volume 10',
      'Unrelated',
      'Late',
    ]);
  });

  it('score as they would in the index', () => {
    const { hits } = search(
      index,
      { query: 'zola volume' },
      { extra: [{ ...index.document(1), keywords: [] }] },
    );
    expect(hits.map(({ id }) => id)).toEqual([1, index.size]);
    expect(hits[1].score).toBe(hits[0].score);
  });

  it('bring an indexed book into the hits and into the source that answered with it', () => {
    const context = { foundLive: new Map([[3, ['far']]]) };
    expect(titles(index, 'eclair', context)).toEqual(['Éclair', '1984']);
    expect(titles(index, { query: 'eclair', filters: { source: 'far' } }, context)).toEqual([
      '1984',
    ]);
  });
});
