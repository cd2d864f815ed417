import { expect, it } from 'vitest';
import { plainWords } from '../../src/search/query/plain-words.js';

it.each([
  [' Dune: Messiah (2nd) ', 'Dune: Messiah (2nd)', []],
  ['Eclipse (Twilight, #3)', 'Eclipse (Twilight, #3)', []],
  ['Who Moved My Cheese? (Really!)', 'Who Moved My Cheese? (Really!)', []],
  ['title:"Les Misérables" AND author:hugo^2', 'Les Misérables hugo', []],
  ['dun* -messiah NOT (god emperor) herbert~', 'dun herbert', ['-messiah', 'NOT (god emperor)']],
  ['dune language:en year:[1900 TO *]', 'dune', ['language:en', 'year:[1900 TO *]']],
  ['dune OR language:en', 'dune', []],
  ['*:*', '', []],
])('asks a source for the words of %s', (query, words, conditions) => {
  expect(plainWords(query)).toEqual({ words, conditions });
});
