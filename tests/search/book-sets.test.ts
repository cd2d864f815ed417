import { describe, expect, it } from 'vitest';
import { plainWords } from '../../src/search/query/plain-words.js';
import { book, indexOf, titles } from './books.js';

const index = await indexOf(
  ['Dune', 'Emma', 'Mort', 'Shelf Life', 'Status: Unknown'].map((title) => book(title)),
);
const set = (name, ...ids) => ({ name, books: () => ids });
const reader = (status, shelf) => ({ sets: (field) => ({ status, shelf })[field] });
const ann = reader(
  [set('want', 0, 1), set('reading'), set('read', 2)],
  [
    { ...set('To Lend', 1, 2), id: 's1' },
    { name: 'Next', query: 'status:want -emma' },
    { name: 'Loop', query: 'shelf:loop' },
  ],
);
const bob = reader([set('want', 2)], []);

describe('status: and shelf:', () => {
  it.each([
    ['status:want', ['Dune', 'Emma']],
    ['status:reading', []],
    ['status:(want OR read) -dune', ['Emma', 'Mort']],
    ['status:none', ['Shelf Life', 'Status: Unknown']],
    ['shelf:"to lend" -status:read', ['Emma']],
    ['shelf:s1 AND status:READ', ['Mort']],
    ['shelf:to* OR title:life', ['Emma', 'Mort', 'Shelf Life']],
    ['shelf:next', ['Dune']],
  ])('answers %s as a query and as a filter', (query, expected) => {
    expect(titles(index, query, ann).sort()).toEqual(expected);
    expect(titles(index, { filterQueries: [query] }, ann)).toEqual(expected);
  });

  it('never answers from the listing of another reader', () => {
    const request = { filterQueries: ['status:want'] };
    expect(titles(index, request, ann)).toEqual(['Dune', 'Emma']);
    expect(titles(index, request, bob)).toEqual(['Mort']);
  });

  it.each([
    ['shelf:nope', ann, '"nope" is not a shelf. There are "To Lend", "Next", "Loop".'],
    ['zzz -status:done', ann, '"done" is not a status.'],
    ['shelf:"to lend"', bob, 'There are none yet.'],
    ['shelf:loop', ann, 'leads back to that shelf'],
    ['status:want', {}, 'no reader'],
  ])('refuses %s', (query, context, message) => {
    expect(() => titles(index, query, context)).toThrow(message);
  });

  it.each(['shelf life', 'Status: Unknown', 'status: unkn'])('takes %s as a title', (query) => {
    expect(titles(index, query)).toHaveLength(1);
  });

  it('holds for live hits, and tells a source no name of a shelf', () => {
    const live = { ...ann, foundLive: new Map([[0, ['shop']]]), extra: [book('Dune Messiah')] };
    expect(titles(index, { query: 'dune', filterQueries: ['status:want'] }, live)).toEqual([
      'Dune',
    ]);
    expect(plainWords('dune shelf:"To Lend"')).toEqual({
      words: 'dune',
      conditions: ['shelf:"To Lend"'],
    });
  });
});
