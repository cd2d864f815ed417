import { expect, it } from 'vitest';
import { toIsbn13 } from '../../src/search/text/isbn.js';

it.each([
  '0441172717',
  '0-441-17271-7',
  '978 0 441 17271 9',
  'urn:isbn:9780441172719',
  'ISBN-10: 0441172717',
])('reads %s', (text) => {
  expect(toIsbn13(text)).toBe('9780441172719');
});

it('reads a check digit of ten, and the 979 range', () => {
  expect(toIsbn13('043965548x')).toBe('9780439655484');
  expect(toIsbn13('9791090636071')).toBe('9791090636071');
});

it.each([
  '0441172718',
  '9780441172710',
  '0000000000',
  '9780000000002',
  '123456789X',
  '4006381333931',
  '',
])('refuses "%s"', (text) => {
  expect(toIsbn13(text)).toBeUndefined();
});
