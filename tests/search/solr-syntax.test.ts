import { describe, expect, it } from 'vitest';
import { leastMatches } from '../../src/search/query/minimum-match.js';
import { flawOf } from '../../src/search/query/query-flaw.js';
import { book, indexOf, titles } from './books.js';

const index = await indexOf([
  book('Stone', { authors: ['J. K. Rowling'] }),
  book('Red Green Blue'),
  book('Red Green'),
  book('Red'),
  book('M*A*S*H', { authors: ['Richard Hooker'] }),
  book('Who Moved My Cheese?'),
  book('a'.repeat(60)),
]);
const found = (query, rest = {}) => titles(index, { query, ...rest }).sort();

describe('mm', () => {
  it.each([
    ['2', 5, 2],
    ['9', 5, 5],
    ['-2', 5, 3],
    ['-9', 5, 0],
    ['75%', 5, 3],
    ['-25%', 5, 4],
    ['-10%', 5, 5],
    ['3<90%', 3, 3],
    ['3<90%', 4, 3],
    ['2<-25% 9<-3', 8, 6],
    [' 2 < -25%  9<-3 ', 12, 9],
  ])('reads %s of %i as %i', (spec, optional, least) => {
    expect(leastMatches(spec, optional)).toBe(least);
  });

  it.each(['', 'two', '2<', '1.5', '2 3'])('refuses "%s"', (spec) => {
    expect(() => leastMatches(spec, 4)).toThrow('"mm"');
  });

  it.each([
    ['red green blue', '2', ['Red Green', 'Red Green Blue']],
    ['red green blue', '100%', ['Red Green Blue']],
    ['red green zzzz', '0', ['Red', 'Red Green', 'Red Green Blue']],
    ['+red blue stone', '1', ['Red Green Blue']],
    ['red green -blue', '2', ['Red Green']],
  ])('answers %s with mm=%s', (query, minimumMatch, expected) => {
    expect(found(query, { minimumMatch })).toEqual(expected);
  });
});

describe('wildcards', () => {
  it.each(['r?wling', '*ing', 'r*g', 'author:R?wl*', '*owl*', 'author:rowlin?'])('%s', (query) => {
    expect(found(query)).toEqual(['Stone']);
    expect(found('', { filterQueries: [query] })).toEqual(['Stone']);
  });

  it.each([
    ['r?ling', []],
    ['M*A*S*H hooker', ['M*A*S*H']],
    ['moved cheese?', ['Who Moved My Cheese?']],
    ['title:cheese?', ['Who Moved My Cheese?']],
    [`${'*a'.repeat(30)}*b`, []],
  ])('reads %s', (query, expected) => {
    expect(found(query)).toEqual(expected);
  });
});

it.each(['rowl', 'rowlnig', 'the stone', 'jk rowling'])(
  'a literal search takes %s as it is',
  (query) => {
    expect(found(query)).toEqual(['Stone']);
    expect(found(query, { matching: 'literal' })).toEqual([]);
  },
);

describe('flawOf', () => {
  it.each([
    ['genre:horror', '"genre" is not a field'],
    ['subject=horror', 'subject:word'],
    ['subject:"true crime', 'quote'],
    ["subject:'true crime'", 'double quotes'],
    ['(a OR b', 'bracket is not closed'],
    ['a) b', 'not opened'],
    ['year:[1900 TO', 'range'],
    ['year:[1950 TO 1900]', 'backwards'],
    ['year:recent', 'takes a number'],
    ['subject:', 'needs a value'],
    ['horror OR', 'both sides'],
    ['subject:horror or subject:crime', 'Write OR'],
    ['isbn:123', 'ISBN'],
    ['...', 'no words'],
    [' ', 'no words'],
    ['a '.repeat(65), '64 terms'],
  ])('says what is wrong with %s', (query, reason) => {
    expect(flawOf(query)).toContain(reason);
  });

  it.each([
    'horror',
    'Subject:(horror OR "true crime") AND NOT year:{* TO 1950]',
    '"Dune: Messiah" -source:my-club',
    "author:o'brien r?wling",
    '*:*',
  ])('finds nothing wrong with %s', (query) => {
    expect(flawOf(query)).toBeUndefined();
  });
});
