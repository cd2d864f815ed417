import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cleanMetadata } from '../../../src/aggregate/metadata/clean-metadata.js';
import { withUsualAuthors } from '../../../src/aggregate/metadata/file-titles.js';
import { Rel } from '../../../src/opds/links.js';

const clean = (fields) => cleanMetadata({ id: '', title: 'Title', links: [], ...fields });
const file = (href) => [{ rel: Rel.openAccess, href: `http://books.test${href}` }];

describe('authors', () => {
  it.each([
    ['Herbert, Frank', ['Frank Herbert']],
    ['Herbert| Frank', ['Frank Herbert']],
    ['Le Guin, Ursula K.', ['Ursula K. Le Guin']],
    ['Van Cleve, Charlotte Clark', ['Charlotte Clark Van Cleve']],
    ['García Márquez, Gabriel', ['Gabriel García Márquez']],
    ['Doyle, Arthur Conan', ['Arthur Conan Doyle']],
    ['Almada Negreiros, José de', ['José de Almada Negreiros']],
    ["Aubigné, Agrippa d'", ["Agrippa d'Aubigné"]],
    ['Vonnegut, Kurt, Jr.', ['Kurt Vonnegut Jr.']],
    ['Vonnegut Jr., Kurt', ['Kurt Vonnegut Jr.']],
    ['Vonnegut, Kurt Jr.', ['Kurt Vonnegut Jr.']],
    ['Kurt Vonnegut, Jr.', ['Kurt Vonnegut Jr.']],
    ['Dickens, Charles, 1812-1870', ['Charles Dickens']],
    ['Semple, Elizabeth, active 1804-1816', ['Elizabeth Semple']],
    ['Wells, H. G. (Herbert George), 1866-1946', ['H. G. Wells']],
    ['Pease, Alfred E. (Alfred Edward), Sir', ['Alfred E. Pease']],
    ['Byron, George Gordon Byron, Baron', ['George Gordon Byron']],
    ['Hamilton, James, traveler', ['James Hamilton']],
    ['Marcus Aurelius, Emperor of Rome, 121-180', ['Marcus Aurelius']],
    ['Thérèse, de Lisieux, Saint', ['Thérèse de Lisieux']],
    ['Толстой, Лев', ['Лев Толстой']],
    ['Terry Pratchett & Neil Gaiman', ['Terry Pratchett', 'Neil Gaiman']],
    ['Terry Pratchett &amp; Neil Gaiman', ['Terry Pratchett', 'Neil Gaiman']],
    ['Terry Pratchett and Neil Gaiman', ['Terry Pratchett', 'Neil Gaiman']],
    ['Terry Pratchett, Neil Gaiman', ['Terry Pratchett', 'Neil Gaiman']],
    ['Pratchett, Terry; Gaiman, Neil', ['Terry Pratchett', 'Neil Gaiman']],
    ['Pratchett, Terry & Gaiman, Neil', ['Terry Pratchett', 'Neil Gaiman']],
    ['Pratchett, Terry, Gaiman, Neil', ['Terry Pratchett', 'Neil Gaiman']],
    ['Ann Lee, Bob Ray, and Cy Young', ['Ann Lee', 'Bob Ray', 'Cy Young']],
    ['Homer, Robert Fagles, Bernard Knox', ['Homer', 'Robert Fagles', 'Bernard Knox']],
    ['Bill Martin, Jr., Eric Carle', ['Bill Martin Jr.', 'Eric Carle']],
    ['Scott, Greenwood & Co.', ['Scott, Greenwood & Co.']],
    ['Teddy Slater & Walt Disney Company', ['Teddy Slater', 'Walt Disney Company']],
    ['edited by H.P.J. Wijn', ['H.P.J. Wijn']],
    ['by Ann Lee with Bob Ray', ['Ann Lee', 'Bob Ray']],
    ['Ann Lee ... [and others], editors', ['Ann Lee']],
    ['Ann Lee [and] Bob Ray (eds.)', ['Ann Lee', 'Bob Ray']],
    ['Ann Lee [et al.]', ['Ann Lee']],
    ['herausgegeben von Eva Roth und Jan Berg', ['Eva Roth', 'Jan Berg']],
    ['Ann Lee, Columbia University, New York, Bob Ray, Yale University', ['Ann Lee']],
    ['Ann Lee, ed', ['Ann Lee']],
    ['Lee, Ed', ['Ed Lee']],
    ['Lee, Ann.', ['Ann Lee']],
    [
      'Lee, Ann, | Ray, Bob J. | Cruz Corona, Juan Carlos,',
      ['Ann Lee', 'Bob J. Ray', 'Juan Carlos Cruz Corona'],
    ],
    ['Lee, Ann|Ray, Bob', ['Ann Lee', 'Bob Ray']],
    ['Lee| Ann; Ray, Bob', ['Ann Lee', 'Bob Ray']],
    ['Lee, Ann 1950-', ['Ann Lee']],
    ['BÃ¶rner, Katy', ['Katy Börner']],
    ['Vargas Llosa, Jorge Mario', ['Jorge Mario Vargas Llosa']],
    ['SARTRE Jean-Paul', ['Jean-Paul SARTRE']],
    ['Marlow T.K.', ['T.K. Marlow']],
    ['Christiane F.', ['Christiane F.']],
    ['Толстой Л. Н.', ['Л. Н. Толстой']],
    ['Толстой Лев Николаевич', ['Лев Николаевич Толстой']],
    ['Пелевин Виктор', ['Виктор Пелевин']],
    ['Константин Симонов', ['Константин Симонов']],
    ['村上, 春樹', ['村上 春樹']],
    ['刘慈欣、王晋康', ['刘慈欣', '王晋康']],
    ['[美] 斯蒂芬·金 著', ['斯蒂芬·金']],
    ['U.S. Fish and Wildlife Service', ['U.S. Fish and Wildlife Service']],
    ['Berg, van der, Jan', ['Jan van der Berg']],
    ['Sartre, Jean-Paul (1905-1980). Auteur du texte', ['Jean-Paul Sartre']],
    ['Eco, Umberto <1932-2016>', ['Umberto Eco']],
    ['محفوظ، نجيب، 1911-2006', ['نجيب محفوظ']],
    ['村上春樹／著', ['村上春樹']],
    ['Unknown', []],
    ['Unbekannt', []],
  ])('reads %s', (name, authors) => {
    expect(clean({ authors: [{ name }] }).authors).toEqual(authors);
  });
});

describe('titles', () => {
  it.each([
    ['Dune (Dune Chronicles, #1)', 'Dune', { name: 'Dune Chronicles', position: 1 }],
    [
      'Wyrd Sisters (Discworld, #6; Witches #2)',
      'Wyrd Sisters',
      { name: 'Discworld', position: 6 },
    ],
    ['Golden Son (Red Rising Book 2)', 'Golden Son', { name: 'Red Rising', position: 2 }],
    ['New Spring (Wheel of Time #0.5)', 'New Spring', { name: 'Wheel of Time', position: 0.5 }],
    ['Amber (Amber, #1-10)', 'Amber (#1-10)', { name: 'Amber' }],
    ['Amber Boxed Set (Amber, #1)', 'Amber Boxed Set', { name: 'Amber' }],
    ['Grass (Tales of the Otori, Book Two)', 'Grass', { name: 'Tales of the Otori', position: 2 }],
    ['Cyclops (Dirk Pitt, No. 8)', 'Cyclops', { name: 'Dirk Pitt', position: 8 }],
    ['Punch (Vol. II, No. 3, March 1896)', 'Punch (Vol. II, No. 3, March 1896)', undefined],
    ['Ruth (Oprah’s Book Club (Paperback))', 'Ruth', undefined],
    ['Storm (Ice #3, Part 1 of 2)', 'Storm (Part 1 of 2)', { name: 'Ice', position: 3 }],
    ['Oliver Twist, Vol. 2 (of 3)', 'Oliver Twist, Vol. 2 (of 3)', undefined],
    ['Pride &amp;amp; Prejudice&#8217;s  Heirs', 'Pride & Prejudice’s Heirs', undefined],
    ['Why R&D<3 &copy', 'Why R&D<3 &copy', undefined],
    ['Goblet (Harry Potter Series #4)', 'Goblet', { name: 'Harry Potter', position: 4 }],
    ['Messiah (Dune, 2)', 'Messiah', { name: 'Dune', position: 2 }],
    ['Batman Annual #1 (Batman, #1)', 'Batman Annual #1', { name: 'Batman' }],
    ['Middlesex (Oprah’s Book Club)', 'Middlesex', undefined],
    ['Emma [electronic resource] / by Jane Austen', 'Emma', undefined],
    ['CortÃ©s â€” Ð\u009cÐ¸Ñ€', 'Cortés — Мир', undefined],
    ['CAFÉ’S NÃO', 'CAFÉ’S NÃO', undefined],
    ["Étranger, L'", "L'Étranger", undefined],
    ['Life (Gamache #1) (Large Print)', 'Life (Large Print)', { name: 'Gamache', position: 1 }],
    ['Hobbit, The', 'The Hobbit', undefined],
    ['Hobson’s Choice\r\nA Play', 'Hobson’s Choice: A Play', undefined],
    ['The silver key : $b A tale', 'The silver key: A tale', undefined],
  ])('reads %s', (text, title, series) => {
    expect(clean({ title: text })).toMatchObject({ title, series });
  });

  it('drops the language from a title where the entry states it', () => {
    const titles = ['de', 'en'].map(
      (code) => clean({ title: 'Es (German Edition)', languages: [code] }).title,
    );
    expect(titles).toEqual(['Es', 'Es (German Edition)']);
  });

  it('keeps the further series of a title', () => {
    expect(clean({ title: 'Mort (Death, #1; Discworld, #4)' }).otherSeries).toEqual([
      { name: 'Discworld', position: 4 },
    ]);
  });

  it('prefers the series that the source states', () => {
    const series = { name: 'Dune', position: 2 };
    expect(clean({ title: 'Messiah (Chronicles, #5)', series })).toMatchObject({
      title: 'Messiah',
      series,
    });
  });

  it.each([
    ['◔ Gold - Gold: Volume 2', 'Gold: Volume 2', 2],
    ['Continue Reading from: ◔ Gold - Gold: Volume 2', 'Gold: Volume 2', 2],
    ['Gold - Volume 2 Chapter 5', 'Gold - Volume 2 Chapter 5', 2],
    ['Gold - Issue #-1', 'Gold - Issue #-1', -1],
    ['Gold - Issue #½', 'Gold - Issue #½', 0.5],
    ['Gold - Issue #20.INH', 'Gold - Issue #20.INH', 20],
    ['⭘ Gold - Issue #147', 'Gold - Issue #147', 147],
  ])('reads Kavita’s %s', (text, title, position) => {
    const links = file('/api/opds/KEY/series/1/volume/2/chapter/3/download/a.epub');
    expect(clean({ title: text, links })).toMatchObject({
      title,
      series: { name: 'Gold', position },
    });
  });

  it('takes Komga’s series off the title, but no part of a real title', () => {
    const komga = (title, name) =>
      clean({ title, links: file(`/opds/v1.2/books/0S5/file/${name}`) });
    expect(komga('Saga 3: The Will', 'saga03.cbz')).toMatchObject({
      title: 'The Will',
      series: { name: 'Saga', position: 3 },
    });
    expect(komga('Fahrenheit 451: A Novel', 'Fahrenheit%20451%20-%20A%20Novel.epub').title).toBe(
      'Fahrenheit 451: A Novel',
    );
  });
});

describe('a title that is a file’s name', () => {
  it.each([
    ['Frank Herbert - Dune.epub', '/Frank%20Herbert%20-%20Dune.epub?dl', 'Dune', 'Frank Herbert'],
    ['Herbert, Frank - Dune', '/Herbert,%20Frank%20-%20Dune.pdf', 'Dune', 'Frank Herbert'],
    ['Jane Eyre - Anne Bell.epub', '/Anne%20Bell/a.epub', 'Jane Eyre', 'Anne Bell'],
    ['Dune.epub', '/Science%20Fiction/Frank%20Herbert/Dune.epub', 'Dune', 'Frank Herbert'],
    ['Dune.epub', '/Science%20Fiction/Dune.epub', 'Dune', undefined],
    ['Frank Herbert - A Life', '/get/7.epub', 'Frank Herbert - A Life', undefined],
  ])('reads %s', (text, href, title, author) => {
    const { authors, ...book } = clean({ title: text, links: file(href) });
    expect([book.title, authors[0]]).toEqual([title, author]);
  });

  it('follows the order that its neighbours keep, where it could be read both ways', () => {
    const names = [
      'Jane Eyre - Charlotte Brontë',
      'Emma - Jane Austen',
      'It - Stephen King',
      'Dune - Frank Herbert',
      'Ursula K. Le Guin - The Word',
    ];
    const read = (count) => {
      const entries = names
        .slice(0, count)
        .map((name) => ({ title: `${name}.epub`, links: file('/a.epub') }));
      const { title, authors } = clean(withUsualAuthors(entries)[0]);
      return [title, ...authors];
    };
    expect(read(4)).toEqual(['Jane Eyre', 'Charlotte Brontë']);
    expect(read(5)).toEqual(['Charlotte Brontë', 'Jane Eyre']);
  });

  it.each([
    ['Celâl Üster', ['George Orwell', 'Celâl Üster']],
    ['Orwell, G.', ['G. Orwell']],
    ['Джордж Оруэлл', ['Джордж Оруэлл']],
    ['Unknown', ['George Orwell']],
  ])('gives its author to a file that the server credits to %s', (name, authors) => {
    const id = '/1984 - George Orwell.epub';
    expect(clean({ id, title: '1984', authors: [{ name }], links: file(id) }).authors).toEqual(
      authors,
    );
  });
});

describe('other fields', () => {
  it('gives each language once, by its short code', () => {
    expect(clean({ languages: ['fre', 'fr-FR', 'und', 'en_US'] }).languages).toEqual(['fr', 'en']);
  });

  it('keeps real ISBNs only, as ISBN-13', () => {
    const identifiers = ['urn:isbn:0-439-02348-3', '9780439023481', '9780439023482', '0000000000'];
    expect(clean({ identifiers }).isbns).toEqual(['9780439023481']);
    expect(clean({ id: 'urn:isbn:0439023483' }).isbns).toEqual(['9780439023481']);
    expect(clean({ id: '0439023483' }).isbns).toEqual([]);
  });

  it('counts only whole files as formats', () => {
    const links = [...file('/a.pdf'), { rel: Rel.sample, href: 'http://books.test/a.epub' }];
    expect(clean({ links }).formats).toEqual(['pdf']);
  });

  it('drops Calibre’s stand-in for an unknown date', () => {
    expect(clean({ issued: '0101-01-01' }).year).toBeUndefined();
    expect(clean({ issued: '1965-08' }).year).toBe(1965);
  });

  it('gives tidy names for any text', () => {
    const unit = fc.constantFrom(
      ...', ; & | ( ) [ # 1 $b \n Jr. and de Ann É &amp;'.split(' '),
      ' ',
    );
    fc.assert(
      fc.property(fc.string({ unit }), (text) => {
        const { title, authors } = clean({ title: text, authors: [{ name: text }] });
        for (const name of [title, ...authors]) expect(name).not.toMatch(/^\s|\s$|\n/);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });
});
