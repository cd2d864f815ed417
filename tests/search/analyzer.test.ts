import { describe, expect, it } from 'vitest';
import { fold, keywords, terms } from '../../src/search/text/analyzer.js';

describe('fold', () => {
  it.each([
    ['Les Misérables', 'les miserables'],
    ['STRAẞE', 'Strasse'],
    ['Łódź', 'lodz'],
    ['Søren Ærø', 'soren aero'],
    ['ﬁnal Œuvre', 'final oeuvre'],
    ['Ｄｕｎｅ１', 'dune1'],
    ['ΟΔΥΣΣΕΑΣ', 'Οδυσσέας'],
    ['Ёлка', 'елка'],
    ['İSTANBUL ırmak', 'istanbul irmak'],
    ['Tiếng Việt Đà', 'tieng viet da'],
    ['שָׁלוֹם', 'שלום'],
    ['كِتَاب', 'كتاب'],
    ['ｶﾞﾝﾀﾞﾑ', 'がんだむ'],
    ['soft\u00adware™', 'software'],
    ['Cafe\u0301', 'Café'],
  ])('makes %s the same as %s', (one, other) => {
    expect(fold(one)).toBe(fold(other));
  });

  it.each([
    ['かき', 'かぎ'],
    ['कम', 'काम'],
    ['ปา', 'ป่า'],
    ['мой', 'мои'],
    ['good', 'god'],
  ])('keeps %s apart from %s', (one, other) => {
    expect(fold(one)).not.toBe(fold(other));
  });
});

describe('terms', () => {
  it.each([
    ['Ender’s Game', 'enders game'],
    ["L'Étranger", 'l etranger'],
    ["O'Brien", 'obrien'],
    ['J.K. Rowling', 'j k rowling'],
    ['Pride & Prejudice', 'pride and prejudice'],
    ['20,000 Leagues', '20000 leagues'],
    ['C++ vs. C#', 'c++ vs c#'],
    ['三体II：黑暗', '三 体 ii 黑 暗'],
    ['हिन्दी साहित्य', 'हिन्दी साहित्य'],
    ['해리 포터', '해리 포터'],
    ['?!', ''],
  ])('splits %s', (text, expected) => {
    expect(terms(text).join(' ')).toBe(expected);
  });
});

describe('keywords', () => {
  it('gives each telling word once', () => {
    expect(keywords('The whale, and THE WHALE of a captain.')).toEqual(['whale', 'captain']);
  });

  it('keeps the names and the longest words of a long description', () => {
    const filler = Array.from({ length: 60 }, (_, at) => `word${at}`).join(' ');
    const kept = keywords(`${filler} meets Ahab in a lighthouse`);
    expect(kept).toHaveLength(24);
    expect(kept.slice(0, 2)).toEqual(['ahab', 'lighthouse']);
  });

  it('finds the words of Chinese text', () => {
    expect(keywords('这是一个关于宇宙的故事')).toEqual(expect.arrayContaining(['宇宙', '故事']));
  });
});
