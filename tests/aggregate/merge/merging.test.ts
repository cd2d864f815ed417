import { describe, expect, it } from 'vitest';
import { Rel } from '../../../src/opds/links.js';
import { book, booksOf, shelving } from '../library/shelving.js';

const isbn = { identifiers: ['urn:isbn:9780441172719'] };
const uuid = 'urn:uuid:520144ee-65c5-4c43-8817-3b7de9511a07';
const inLanguage = (code) => ({ languages: [code] });
const translatedBy = (name) => ({ contributors: [{ name, role: 'translator' }] });
const numbered = (name, position) => ({ series: { name, position } });

const served = (href) => ({ links: [{ rel: Rel.acquisition, href: `http://a.test${href}` }] });
const inKomga = (name) => served(`/opds/v1.2/books/0S5/file/${name}`);
const PROCEEDINGS = `Advances in knowledge discovery and data mining : 21st Pacific-Asia Conference
  on Large Collections, PAKDD 2017, Jeju, South Korea, May 23-26,`.replace(/\s+/g, ' ');

async function libraryOf(...entries) {
  const { crawl } = await shelving();
  return crawl(Object.fromEntries(entries.map((entry, at) => [`s${at}`, [entry].flat()])));
}

describe('copies in two sources', () => {
  it.each([
    [
      'ISBN-10 and ISBN-13',
      book('Dune', 'F. H.', isbn),
      book('Düne', '', { identifiers: ['0441172717'] }),
    ],
    ['a UUID', book('Dune', '', { id: uuid }), book('dune.epub', '', { id: uuid.toUpperCase() })],
    [
      '"Various" and a telling title',
      book('Punch, Vol. 156, May 7, 1919', 'Various'),
      book('Punch, Volume 156, May 7 1919', 'Various'),
    ],
    ['a title that only looks generic', book('The Other', 'Tryon'), book('OTHER, THE', 'Tryon')],
    [
      'a double surname',
      book('Red Record', 'Ida B. Wells-Barnett'),
      book('Red Record', 'Wells-Barnett, Ida'),
    ],
    ['an inverted name', book('Dune (Dune, #1)', 'Frank Herbert'), book('DUNE', 'Herbert, Frank')],
    ['initials', book('The Hobbit', 'J.R.R. Tolkien'), book('Hobbit', 'John Ronald Tolkien')],
    ['initials without stops', book('Emma', 'JK Rowling'), book('Emma', 'J. K. Rowling')],
    ['accents and marks', book('Émile & Co.’s', 'Brontë'), book("Emile and Co's", 'Bronte')],
    [
      'a describing subtitle',
      book('Frankenstein; Or, The Modern Prometheus', 'Mary Shelley'),
      book('Frankenstein', 'Mary W. Shelley'),
    ],
    [
      'a volume spelled otherwise',
      book('Rome, Volume II', 'Gibbon'),
      book('Rome — Vol. 2', 'Gibbon'),
    ],
    [
      'a shop’s brackets',
      book('Sula: A Novel (Vintage International)', 'Morrison'),
      book('Sula (Oprah’s Book Club)', 'Morrison'),
    ],
    [
      'a series without a number',
      book('Look for Me (D. D. Warren)', 'Gardner'),
      book('Look for Me', 'Gardner'),
    ],
    ['an edition on one side', book('Optics, 2nd Edition', 'Hecht'), book('Optics', 'Hecht')],
    [
      'an anniversary',
      book('Holes: 10th Anniversary Edition', 'Sachar'),
      book('Holes (Movie Tie-In)', 'Sachar'),
    ],
    [
      'a title cut short',
      book(`${PROCEEDINGS} 2017, Proceedings`, 'Jinho Kim (ed.)'),
      book(`${PROCEEDINGS}...`, 'Kim, Jinho.'),
    ],
    ['a short given name', book('Home', 'Bill Ray'), book('Home', 'Ray, William J., 1940-')],
    [
      'the family name first',
      book('Ball Lightning', 'Liu Cixin'),
      book('Ball Lightning', 'Cixin Liu'),
    ],
    ['a space in a Japanese name', book('雪国', '川端 康成'), book('雪国', '川端康成')],
    ['a file’s name', book('Dune - Frank Herbert.epub', ''), book('Dune', 'Frank Herbert')],
    [
      'Komga’s folder of one book',
      book('Mort (17) 1: Mort', 'Pratchett', inKomga('Mort.epub')),
      book('Mort', 'Pratchett', numbered('Discworld', 4)),
    ],
    [
      'Komga’s count of files',
      book('Discworld 2: Mort', 'Pratchett', inKomga('Mort.epub')),
      book('Mort', 'Pratchett', numbered('Discworld', 4)),
    ],
    ['one unknown language', book('Emma', 'Austen', inLanguage('eng')), book('Emma', 'Austen')],
    [
      'a series to name the volume',
      book('Volume 1', 'Oda', numbered('One Piece', 1)),
      book('Vol. 1', 'Oda', numbered('One Piece', 1)),
    ],
  ])('are one book given %s', async (_, one, other) => {
    expect(booksOf(await libraryOf(one, other))).toMatchObject([{ sources: ['s0', 's1'] }]);
  });

  it.each([
    ['other authors', book('Emma', 'Jane Austen'), book('Emma', 'Kaoru Mori')],
    ['other given names', book('Home', 'John Smith'), book('Home', 'Jane Smith')],
    [
      'father and son',
      book('Home', 'Dumas, Alexandre, père'),
      book('Home', 'Alexandre Dumas fils'),
    ],
    ['no author', book('Beowulf', ''), book('Beowulf', 'Unknown')],
    ['"Various"', book('Punch', 'Various'), book('Punch', 'Various')],
    [
      'other languages',
      book('Emma', 'Austen', inLanguage('en')),
      book('Emma', 'Austen', inLanguage('fre')),
    ],
    [
      'other translators',
      book('Iliad', 'Homer', translatedBy('Pope')),
      book('Iliad', 'Homer', translatedBy('Butler')),
    ],
    ['other volumes', book('Rome, Vol. 1', 'Gibbon'), book('Rome, Vol. 2', 'Gibbon')],
    ['a volume and the whole', book('Rome: A History, Volume 1', 'Gibbon'), book('Rome', 'Gibbon')],
    ['volumes 1-2 and volume 12', book('Rome 1-2', 'Gibbon'), book('Rome 12', 'Gibbon')],
    [
      'volumes with the ISBN of the set',
      book('Rome, Vol. 1', 'Gibbon', isbn),
      book('Rome, Vol. 2', 'Gibbon', isbn),
    ],
    [
      'other positions',
      book('Saga', 'Vaughan', numbered('Saga', 1)),
      book('Saga (Saga, #2)', 'Vaughan'),
    ],
    ['other editions', book('Optics (2nd ed.)', 'Hecht'), book('Optics, Third Edition', 'Hecht')],
    ['other years', book('Exam, 2018 Edition', 'Kaplan'), book('Exam, 2019 Edition', 'Kaplan')],
    ['other brackets', book('Philosophy [Air]', 'Abbott'), book('Philosophy [Fire]', 'Abbott')],
    ['a part in brackets', book('Gloria (Part Two)', 'Galdós'), book('Gloria', 'Galdós')],
    [
      'a translation in brackets',
      book('Inferno (Spanish Edition)', 'Brown'),
      book('Inferno', 'Brown'),
    ],
    [
      'other ends of a long title',
      book(`${PROCEEDINGS} Papers`, 'Kim'),
      book(`${PROCEEDINGS} Posters`, 'Kim'),
    ],
    [
      'Komga’s volumes of one name',
      book('Saga 1: Saga', 'Vaughan', inKomga('1.cbz')),
      book('Saga (Saga, #2)', 'Vaughan'),
    ],
    ['a boxed set', book('Amber (Amber, #1)', 'Zelazny'), book('Amber (Amber, #1-10)', 'Zelazny')],
    ['a sequel’s subtitle', book('Dune', 'Herbert'), book('Dune: Messiah', 'Herbert')],
    [
      'the play of a novel',
      book('Daddy-Long-Legs', 'Webster'),
      book('Daddy Long-Legs : $b A comedy in four acts', 'Webster'),
    ],
    [
      'a volume after a subtitle',
      book('Strong: A Romance — Complete', 'Parker'),
      book('Strong: A Romance — Volume 1', 'Parker'),
    ],
    ['an adaptation', book('Kindred', 'Butler'), book('Kindred: A Graphic Novel', 'Butler')],
    ['other subtitles', book('Jo: A Tale of Rome', 'Henty'), book('Jo: A Tale of Gaul', 'Henty')],
    ['"Poems"', book('Poems', 'Emily Dickinson'), book('Poems', 'Emily Dickinson')],
    [
      '"Selected Short Stories"',
      book('Selected Short Stories', 'Poe'),
      book('Selected Short Stories', 'Poe'),
    ],
    [
      'other series',
      book('Volume 1', 'Oda', numbered('One Piece', 1)),
      book('Volume 1', 'Oda', numbered('Wanted', 1)),
    ],
    ['symbols that matter', book('Learning C++', 'Liberty'), book('Learning C#', 'Liberty')],
    [
      'a placeholder ISBN',
      book('A', '', { identifiers: ['0000000000'] }),
      book('B', '', { identifiers: ['0000000000'] }),
    ],
    [
      'only a row number',
      book('A', 'X', { id: 'urn:booklore:book:1' }),
      book('B', 'Y', { id: 'urn:booklore:book:1' }),
    ],
  ])('stay apart given %s', async (_, one, other) => {
    expect((await libraryOf(one, other)).size).toBe(2);
  });

  it('give the book all formats, and its copies in the order of the config', async () => {
    const library = await libraryOf(book('Emma', 'Austen', { format: 'pdf' }), [
      book('Other', 'X'),
      book('EMMA', 'Austen', { description: 'A matchmaker in Highbury.' }),
    ]);
    const [emma] = booksOf(library, { query: 'highbury' });
    expect(emma.title).toBe('Emma');
    expect(emma.formats.toSorted()).toEqual(['epub', 'pdf']);
    expect(emma.copies).toMatchObject([
      { slug: 's0', position: 0 },
      { slug: 's1', position: 1 },
    ]);
    expect(['s0', 's1', 'gone'].map((slug) => library.countIn(slug))).toEqual([1, 2, 0]);
  });
});

describe('in doubt', () => {
  it.each([0, 1, 2])('a copy of no language at place %i joins neither translation', async (at) => {
    const copies = ['en', 'fi', 'fi'].map((code) => book('Emma', 'Austen', inLanguage(code)));
    const library = await libraryOf(...copies.toSpliced(at, 0, book('Emma', 'Austen')));
    expect(
      booksOf(library)
        .map(({ sources }) => sources.length)
        .sort(),
    ).toEqual([1, 1, 2]);
    expect(library.match(book('Emma', 'Austen', inLanguage('fi'))).languages).toEqual(['fi']);
  });

  it('an identifier that one source gives to different books joins none', async () => {
    const stuck = (title, author) => book(title, author, { ...isbn, id: uuid, file: title });
    const library = await libraryOf(
      [stuck('A', 'X'), stuck('B', 'Y')],
      stuck('C', 'Z'),
      stuck('A', 'X'),
    );
    expect(booksOf(library).map(({ title, sources }) => [title, ...sources])).toEqual([
      ['A', 's0', 's2'],
      ['B', 's0'],
      ['C', 's1'],
    ]);
  });

  it('namesakes in one source merge only if no file would be hidden', async () => {
    const emma = (id, format) => book('Emma', 'Austen', { id, format });
    expect((await libraryOf([emma('1', 'epub'), emma('2', 'epub')])).size).toBe(2);
    expect((await libraryOf([emma('1', 'epub'), emma('2', 'pdf')])).size).toBe(1);
  });

  it('a thousand entries with one id and one title are a thousand books', async () => {
    const scans = Array.from({ length: 1200 }, (_, at) =>
      book('Scan', 'Me', { id: uuid, file: at }),
    );
    const { crawl, restart } = await shelving();
    const before = booksOf(await crawl({ home: scans }));
    const { current } = await restart();
    expect(current.size).toBe(1200);
    expect(new Set(before.map(({ id }) => id)).size).toBe(500);
    expect(booksOf(current)).toEqual(before);
  });
});

describe('one source', () => {
  it('joins the formats of one file name, with or without an author', async () => {
    const names = ['a/Beowulf.epub', 'a/Beowulf.pdf', 'b/Beowulf.mobi'];
    const files = names.map((name) =>
      book(name.slice(2), '', { id: name, ...served(`/${name}?dl`) }),
    );
    expect(
      booksOf(await libraryOf(files)).map(({ title, formats }) => [title, ...formats]),
    ).toEqual([
      ['Beowulf', 'epub', 'pdf'],
      ['Beowulf', 'mobi'],
    ]);
  });

  it('takes the series from the copy that knows more than Komga’s folder', async () => {
    const library = await libraryOf(
      book('Mort (17) 1: Mort', 'Pratchett', inKomga('Mort.epub')),
      book('Mort', 'Pratchett', numbered('Discworld', 4)),
    );
    expect(booksOf(library)).toMatchObject([{ series: { name: 'Discworld', position: 4 } }]);
  });

  it('counts a book in several listings once, and no folder or bookmark', async () => {
    const { keeper, snapshot } = await shelving();
    const folder = {
      id: 'f',
      title: 'Authors',
      links: [{ rel: Rel.subsection, href: 'http://a.test/' }],
    };
    const bookmark = book('Continue Reading from: ◔ Emma', '', { id: '1' });
    const emma = book('◔ Emma', 'Austen', { id: '1' });
    await keeper.update([await snapshot('home', [folder, bookmark, emma], [emma], [emma])]);
    expect(booksOf(keeper.current)).toMatchObject([{ title: 'Emma', copies: [{ position: 2 }] }]);
  });
});
