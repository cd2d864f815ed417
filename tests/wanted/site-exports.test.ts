import { describe, expect, it } from 'vitest';
import { parseReadingList } from '../../src/wanted/parse-reading-list.js';

/** A file with all the columns of a site, of which each row fills a few. */
function exported(header, rows, delimiter = ',') {
  const quoted = (cell) => (delimiter === ',' && cell.includes(',') ? `"${cell}"` : cell);
  const names = header.split(/,\s*/);
  const lines = [names, ...rows.map((row) => names.map((name) => quoted(row[name] ?? '')))];
  return parseReadingList(Buffer.from(lines.map((cells) => cells.join(delimiter)).join('\r\n')));
}
const shelves = (rows) => rows.map(({ shelf }) => shelf);

describe('the export of', () => {
  it('Goodreads has co-authors, and shelves of the reader’s own', async () => {
    const rows = await exported(
      `Book Id, Title, Author, Author l-f, Additional Authors, ISBN, ISBN13, My Rating,
      Average Rating, Date Read, Bookshelves, Exclusive Shelf`,
      [
        {
          Title: 'A',
          Author: 'Ann Lee',
          'Additional Authors': 'Bob Ray',
          'Exclusive Shelf': 'to-read',
          'Date Read': '2020/10/25',
        },
        { Title: 'B', Bookshelves: 'to-read', 'Exclusive Shelf': 'maybe' },
      ],
    );
    expect(rows).toMatchObject([{ coAuthors: 'Bob Ray', shelf: 'to-read' }, { shelf: 'other' }]);
  });

  it('LibraryThing has collections, brackets and unquoted text', async () => {
    const rows = await exported(
      `Book Id, Title, Sort Character, Primary Author, Primary Author Role, Secondary Author, Review,
      Rating, Date Started, Date Read, Tags, Collections, ISBN, ISBNs`,
      [
        {
          Title: 'Dune',
          'Primary Author': 'Herbert, Frank',
          ISBN: '[0441172717]',
          Collections: 'Wishlist',
          Review: '"Spice',
        },
        { Title: 'B', Collections: 'Your library, To read', Review: 'said he"' },
        { Title: 'C', Collections: 'Your library', 'Date Read': '[2007-05-08]' },
        { Title: 'D', Collections: 'Read but unowned' },
        { Title: 'E', Collections: 'Your library', Rating: '4.5' },
        { Title: 'F', Collections: 'Your library, Currently reading' },
        { Title: 'G', Collections: 'Your library' },
      ],
      '\t',
    );
    expect(rows[0]).toMatchObject({ author: 'Herbert, Frank', isbns: ['9780441172719'] });
    expect(shelves(rows)).toEqual([
      'to-read',
      'to-read',
      'read',
      'read',
      'read',
      'reading',
      'other',
    ]);
  });

  it('Open Library has bookshelves', async () => {
    const rows = await exported(
      `Work ID, Title, Authors, First Publish Year, Edition ID, Edition Count, Bookshelf, My Ratings,
      Ratings Average, Ratings Count, Has Ebook, Subjects`,
      [
        {
          Title: 'A',
          Authors: 'Ann Lee | Bob Ray',
          Bookshelf: 'Want to Read',
          'Ratings Average': '4.2',
        },
        { Title: 'B', Bookshelf: 'Already Read', 'My Ratings': '5' },
        { Title: 'C', Bookshelf: 'Currently Reading' },
      ],
    );
    expect(rows).toMatchObject([
      { author: 'Ann Lee | Bob Ray', shelf: 'to-read', rating: undefined },
      { shelf: 'read', rating: 5 },
      { shelf: 'reading' },
    ]);
  });

  it('BookWyrm has books on no shelf', async () => {
    const rows = await exported(
      'title, author_text, remote_id, isbn_10, isbn_13, finish_date, rating, shelf, shelf_name',
      [
        { title: 'Dune', author_text: 'Frank Herbert', isbn_13: '9780441172719', shelf: 'to-read' },
        { title: 'B', shelf: 'cooking-9', finish_date: '2022-10-10' },
        { title: 'C', shelf: 'stopped-reading', rating: '2' },
        { title: 'D' },
      ],
    );
    expect(rows[0]).toMatchObject({ author: 'Frank Herbert', isbns: ['9780441172719'] });
    expect(shelves(rows)).toEqual(['to-read', 'read', 'other', 'other']);
  });

  it('Hardcover has series', async () => {
    const rows = await exported(
      `Title, Author, Series, Status, Privacy, Hardcover Book ID, ISBN 10, ISBN 13, Lists,
      Date Finished, Rating, Owned`,
      [
        { Title: 'Dune', Series: 'Dune (#1.0)', Status: 'Want to Read', 'ISBN 10': '0441172717' },
        ...['Read', 'Stopped', 'Currently Reading', 'None'].map((Status) => ({
          Title: 'B',
          Status,
        })),
      ],
    );
    expect(rows[0]).toMatchObject({
      series: { name: 'Dune', position: 1 },
      isbns: ['9780441172719'],
    });
    expect(shelves(rows)).toEqual(['to-read', 'read', 'other', 'reading', 'other']);
  });
});
