import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { IndexBuilder } from '../../src/search/index-builder.js';
import { find } from '../../src/search/match/finding.js';
import { spanFinder } from '../../src/search/match/marked-spans.js';
import { partOf } from '../../src/search/results/index-part.js';
import { book, indexOf, search, titles } from './books.js';

const by = (author, rest) => ({ authors: [author], ...rest });
const of = (name, position, rest) => ({ series: { name, position }, ...rest });
const BOOKS = [
  book('Dune', by('Frank Herbert', of('Dune Chronicles', 1))),
  book('Dune Messiah', by('Frank Herbert', of('Dune Chronicles', 2))),
  book('Frank Herbert: A Life', by('Ann Critic')),
  book('The Secret Garden'),
  book('The Girl with the Dragon Tattoo', by('Stieg Larsson')),
  book('The Girl Who Played with Fire', by('Stieg Larsson')),
  book('The Colour of Magic', by('Terry Pratchett', of('Discworld', 1))),
  book('Mort', of('Death', 1, { otherSeries: [{ name: 'Discworld', position: 4 }] })),
  book('Troll Bridge', of('Discworld', 4.5)),
  book('The Three Musketeers'),
  book('20,000 Leagues Under the Sea'),
  book('1984'),
  book('Henry VIII'),
  book('The Grapes of Wrath'),
  book('Watership Down'),
  book('The Lord of the Rings (#1-3)', of('The Lord of the Rings', 1)),
  book('The Fellowship of the Ring', of('The Lord of the Rings', 1)),
  book('Doctor Sleep', by('Stephen King')),
  book('Harry Potter: Film Wizardry'),
  book('Harry Potter Boxset (#1-7)', of('Harry Potter', 1)),
  book('Harry Potter and the Chamber of Secrets', of('Harry Potter', 2)),
  book("Harry Potter and the Philosopher's Stone", of('Harry Potter', 1)),
  book('New Spring', of('Wheel of Time', 0)),
  book('The Eye of the World', of('Wheel of Time', 1)),
  book('The Wheel of Time: Boxed Set', of('Wheel of Time', 1)),
  book('Voyages: Volume 7'),
  book(`Voyages: Volume 12: ${'Arranged in Systematic Order '.repeat(9)}`),
  book('Relativity: The Special and General'),
  book('Relativity: The Special and the General Theory in Popular Exposition'),
  book('Les Misérables'),
  book('Letters from Earth'),
  book('Form and Function'),
  book('哈利波特与魔法石'),
  book('Beowulf'),
  book('It'),
  book('The Gunslinger', of('The Dark Tower', 1)),
  book('The Dark Tower: The Gunslinger Born'),
  book('Thrawn'),
  book('Stieg'),
  book('Heir to the Empire', of('Star Wars: The Thrawn Trilogy', 1)),
  book("The Hitchhiker's Guide to the Galaxy", of("Hitchhiker's Guide to the Galaxy", 1)),
  book('Life, the Universe and Everything', of("Hitchhiker's Guide", 3)),
];
const index = await indexOf(BOOKS);
const asked = (query, rest) => ({ query, matching: 'forgiving', ...rest });

describe('a query typed from memory', () => {
  it.each([
    ['the seceret gardin', 'The Secret Garden'],
    ['dune herbert novel', 'Dune'],
    ['dune herbert sandworm', 'Dune'],
    ['the girl with the snake tattoo larsson', 'The Girl with the Dragon Tattoo'],
    ['the girl who plays with fire', 'The Girl Who Played with Fire'],
    ['discworld book 4', 'Mort'],
    ['discworld vol. IV', 'Mort'],
    ['Discworld #4', 'Mort'],
    ['fourth discworld book', 'Mort'],
    ['discworld 4.5', 'Troll Bridge'],
    ['dune 2', 'Dune Messiah'],
    ['Mort (Discworld, #4; Death, #1; Wizards, #9)', 'Mort'],
    ['the 3 musketeers', 'The Three Musketeers'],
    ['twenty thousand leagues', '20,000 Leagues Under the Sea'],
    ['nineteen eighty-four', '1984'],
    ['henry the eighth', 'Henry VIII'],
    ['the grape of wrath', 'The Grapes of Wrath'],
    ['water ship down', 'Watership Down'],
    ['thesecretgarden', 'The Secret Garden'],
    ['the color of magic pratchett', 'The Colour of Magic'],
    ['dr sleep king', 'Doctor Sleep'],
    ['harry potter', "Harry Potter and the Philosopher's Stone"],
    ['wheel of time', 'The Eye of the World'],
    ['the wheel of time series', 'The Eye of the World'],
    ['lord of the rings', 'The Fellowship of the Ring'],
    ['the lord of the rings', 'The Lord of the Rings (#1-3)'],
    ['harry potter film wizardry', 'Harry Potter: Film Wizardry'],
    ['frank herbert', 'Dune'],
    [
      'relativity the special and the general',
      'Relativity: The Special and the General Theory in Popular Exposition',
    ],
    ['letters form earth', 'Letters from Earth'],
    ['Beowulf: A New Verse Translation by Maria Dahvana Headley', 'Beowulf'],
    ['xqzvk wplmt dune', 'Dune'],
    ['It (Penguin Modern Classics)', 'It'],
    ['Tajemniczy ogród (polish); The Secret Garden (english)', 'The Secret Garden'],
    ['Relativity: Eine allgemeinverständliche Darstellung', 'Relativity: The Special and General'],
    ['Män som hatar kvinnor, Stieg Larsson', 'The Girl Who Played with Fire'],
    ['The Dark Tower: The Gunslinger', 'The Gunslinger'],
    ['Harry Potter und die Kammer des Schreckens', "Harry Potter and the Philosopher's Stone"],
    ['Millennium - Stieg Larsson', 'The Girl Who Played with Fire'],
    ['thrawn', 'Thrawn'],
    ['thrawn trilogy', 'Heir to the Empire'],
    ["hitchhiker's guide", "The Hitchhiker's Guide to the Galaxy"],
    ['LOTR', 'The Fellowship of the Ring'],
    ['魔石法', '哈利波特与魔法石'],
    ['哈利波特和魔法石', '哈利波特与魔法石'],
  ])('%s leads to %s', (query, title) => {
    expect(titles(index, asked(query))[0]).toBe(title);
  });

  it.each([
    'xqzvk',
    'the xqzvk of',
    'xqzvk it wplmt',
    'xqzvk wplmt dume',
    'xqzvk book 4',
    '石与哈',
  ])('%s finds nothing', (query) => {
    expect(search(index, asked(query))).toEqual({ total: 0, hits: [], facets: {} });
  });

  it.each([
    ['dune herbert Novel', ['Novel'], []],
    ['les mizerables', [], [{ typed: 'mizerables', found: 'Misérables' }]],
    ['water ship down rabbits', ['rabbits'], [{ typed: 'water ship', found: 'Watership' }]],
    ['author:herbret', [], [{ typed: 'herbret', found: 'Herbert' }]],
  ])('%s says what was changed', (query, dropped, corrected) => {
    expect(search(index, asked(query)).guess).toEqual({ dropped, corrected });
  });

  it.each(['dune mes', 'discworld book 4', 'form'])('%s needs no notice', (query) => {
    expect(search(index, asked(query)).total).toBeGreaterThan(0);
    expect(search(index, asked(query)).guess).toBeUndefined();
  });

  it('takes a long subtitle before a wrong volume', () => {
    expect(titles(index, asked('voyages volume 12'))).toEqual([expect.stringContaining('12')]);
  });

  it('drops no word of a query with syntax, or of a strict one', () => {
    expect(titles(index, asked('title:dune herbert novel'))).toEqual([]);
    expect(titles(index, asked('"dune" herbert novel'))).toEqual([]);
    expect(titles(index, 'dune herbert novel')).toEqual([]);
  });
});

describe('a guess depends on the books searched', async () => {
  const two = await indexOf([
    book('Hobit', { sources: ['a'] }),
    book('The Hobbit', { sources: ['b'], languages: ['fr'] }),
  ]);

  it.each([
    asked('hobit', { filters: { source: 'b' } }),
    { query: 'hobit', filters: { source: 'b' } },
    { query: 'hobit', filterQueries: ['source:b'] },
    { query: 'hobit -source:a' },
  ])('%j', (request) => {
    expect(titles(two, request)).toEqual(['The Hobbit']);
  });

  it('but on no other filter, nor on a facet that was chosen', () => {
    expect(titles(two, { query: 'hobit', filterQueries: ['language:fr'] })).toEqual([]);
    const chosen = { filters: { source: 'b' }, chosen: ['source'] };
    expect(titles(two, asked('hobit', chosen))).toEqual([]);
  });

  it('and is the same however they are spread over parts, among whatever dead ones', () => {
    const words = [...new Set(BOOKS.flatMap(({ title }) => title.toLowerCase().split(' ')))];
    const word = fc
      .tuple(fc.constantFrom(...words), fc.nat(12))
      .map(([each, at]) => each.slice(0, at) + each.slice(at + 1));
    const queries = fc.array(fc.array(word, { minLength: 1, maxLength: 3 }), { minLength: 20 });
    const fates = fc.array(fc.nat(2), { minLength: BOOKS.length, maxLength: BOOKS.length });
    const answer = (request, parts) => {
      const { hits } = find(request, parts, []);
      const scored = hits.flatMap(({ ids, scores }, part) =>
        Array.from(ids, (id, at) => [
          parts[part].segment.titles[id],
          request.matching && scores?.[at],
        ]),
      );
      return scored.sort();
    };
    const property = fc.property(fates, queries, (fate, typed) => {
      const having = (...wanted) => BOOKS.filter((_, at) => wanted.includes(fate[at]));
      const base = partOf(BOOKS);
      const parts = [
        { ...base, alive: base.alive.filter((id) => fate[id] === 0) },
        partOf(having(1)),
      ];
      const whole = [partOf(having(0, 1))];
      for (const query of typed.map((each) => each.join(' '))) {
        for (const request of [asked(query), { query }]) {
          expect(answer(request, parts)).toEqual(answer(request, whole));
        }
      }
    });
    fc.assert(property, { seed: 1, numRuns: 25, endOnFailure: true });
  });
});

it('finds a merged book by the title, authors, series and subjects of each copy', async () => {
  const builder = new IndexBuilder();
  builder.add(book('The Golden Compass Companion'));
  builder.add(
    book(
      'Northern Lights',
      by('Philip Pullman', of('His Dark Materials', 1, { subjects: ['Fantasy'] })),
    ),
  );
  builder.extend(
    1,
    book('The Golden Compass', by('Ф. Пулман', of('Lyra', 2, { subjects: ['Bears'] }))),
  );
  const merged = await builder.finish(new Float64Array(2));
  for (const query of ['the golden compass', 'author:пулман', 'lyra book 2', 'subject:bears']) {
    expect(titles(merged, asked(query))[0]).toBe('Northern Lights');
  }
  expect(titles(merged, '"lights the golden"')).toEqual([]);
});

it('ranks the exact title first among more hits than are explained', async () => {
  const many = await indexOf([
    ...Array.from({ length: 6000 }, (_, at) => book(`A War of ${at}`)),
    book('War'),
  ]);
  for (const query of ['war', 'title:war', 'wa']) {
    expect(search(many, { query }).total).toBe(6001);
    expect(titles(many, query)[0]).toBe('War');
  }
});

it.each([
  ['miserab', 'Les Misérables', ['Misérables']],
  ['"les mis" -hugo ender\'s', 'Les Mis, mis, Hugo, Ender’s', ['Les', 'Mis', 'Ender’s']],
  ['author:les', 'Les', []],
  ['图书', '龍與圖書館', ['圖', '書']],
])('marks the words of %s in a title', (query, title, marked) => {
  const spans = spanFinder({ query }, true)(title, 'title');
  expect(spans.map((span) => title.slice(...span))).toEqual(marked);
});
