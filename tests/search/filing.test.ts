import { describe, expect, it } from 'vitest';
import { filingKey, initialOf, surnameKey } from '../../src/search/text/alphabet.js';
import { personKey } from '../../src/search/text/person-name.js';

describe('a title', () => {
  it.each([
    ['The Drover', 'en', 'D'],
    ['The Drover', undefined, 'D'],
    ['The Drover', 'de', 'D'],
    ['"An Ode"', 'en', 'O'],
    ['El bosque gris', 'es', 'B'],
    ['L’île basse', 'fr', 'I'],
    ['Die Verwandlung', 'de', 'V'],
    ['Die Trying', 'en', 'D'],
    ['I promessi sposi', 'it', 'P'],
    ['I Am Legend', 'en', 'I'],
    ['O Alienista', 'pt', 'A'],
    ['À la recherche', 'fr', 'A'],
    ['Het diner', 'nl', 'D'],
    ['A is for Alibi', 'en', 'A'],
    ['A.B.C. Murders', 'en', 'A'],
    ['الفيل الأزرق', 'ar', 'ف'],
    ['The', 'en', 'T'],
  ])('%s in %s is filed under %s', (title, language, initial) => {
    expect(initialOf(filingKey(title, language))).toBe(initial);
  });

  it.each([
    [
      [
        'Saga #½',
        'Saga #1',
        'Saga #1: Extra',
        'Saga #1.25',
        'Saga #1.5',
        'Saga 002',
        'Saga Issue 10',
      ],
    ],
    [['Rome, Vol. II', 'Rome, Volume 3', 'Rome, Book Four', 'Rome, Vol. IX', 'Rome v10']],
    [['Vol. 1 Ch. 2', 'Volume 1 Chapter 10', 'Vol. 2 Ch. 1']],
    [['Bat Vol. 9', 'Bat Chapter 80', 'Bat Ch. 100', 'Bat Annual #1', 'Bat Annual 2']],
  ])('sorts as %j', (titles) => {
    const sorted = titles.toReversed().sort((a, b) => (filingKey(a) < filingKey(b) ? -1 : 1));
    expect(sorted).toEqual(titles);
  });
});

describe('a name', () => {
  it.each([
    [
      'T.K. Marlow',
      'T. K. Marlow',
      'T K Marlow',
      'TK Marlow',
      'TK MARLOW',
      'T.K.Marlow',
      'Marlow TK',
    ],
    ['J.-P. Sartre', 'J. P. Sartre', 'JP Sartre'],
    ['Ursula K. Le Guin', 'Ursula K LeGuin'],
    ['Don DeLillo', 'Don De Lillo'],
    ['Dr. Josh Axe', 'Josh Axe', 'Josh Axe M.D.', 'Prof. Dr. Josh Axe PhD'],
    ['Patrick O’Brian', "Patrick O'Brian"],
    ['Herta Müller', 'Herta Mueller', 'Herta Muller'],
    ['Johann Wolfgang von Goethe', 'Johann Wolfgang Goethe'],
    ['村上 春樹', '村上春樹', '村上　春樹'],
    ['J・K・ローリング', 'J.K. ローリング'],
    ['한 강', '한강'],
    ['Л.Н. Толстой', 'Л. Н. Толстой', 'Толстой Л.Н.'],
    ['Лев Николаевич Толстой', 'Толстой Лев Николаевич'],
    ['Стивен Кинг', 'Кинг Стивен'],
    ['Haruki Murakami', 'Murakami Haruki'],
    ['Liu Cixin', 'Cixin Liu'],
    ['Shin Kyung-sook', 'Kyungsook Shin', 'Shin Kyung Sook'],
    ['Nguyễn Nhật Ánh', 'Nhat Anh Nguyen'],
    ['Márai Sándor', 'Sándor Márai'],
  ])('%s has one key for its spellings', (...names) => {
    expect(new Set(names.map(personKey)).size).toBe(1);
  });

  it.each([
    ['T. K. Marlow', 'T. J. Marlow'],
    ['A. L. Smith', 'Al Smith'],
    ['Henry James', 'James Henry'],
    ['Mrs. Henry Wood', 'Henry Wood'],
    ['Kurt Vonnegut Jr.', 'Kurt Vonnegut Sr.'],
    ['А. Н. Толстой', 'Н. А. Толстой'],
    ['А. Н. Толстой', 'А. К. Толстой'],
  ])('%s is not %s', (one, other) => {
    expect(personKey(one)).not.toBe(personKey(other));
  });

  it.each([
    ['T.K.Marlow', 'M'],
    ['Gabriel García Márquez', 'G'],
    ['José Ortega y Gasset', 'O'],
    ['Alexandre Dumas fils', 'D'],
    ['Liu Cixin', 'L'],
    ['Lee Child', 'C'],
    ['村上 春樹', '村'],
  ])('%s is filed under %s', (name, initial) => {
    expect(initialOf(surnameKey(name))).toBe(initial);
  });
});
