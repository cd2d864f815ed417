import { expect, it } from 'vitest';
import { book, indexOf, titles } from './books.js';

const CASES = [
  ['실록', '조선왕조실록 이야기'],
  ['왕조 이야기', '조선왕조실록 이야기'],
  ['실록'.normalize('NFD'), '조선왕조실록 이야기'],
  ['图书馆', '龍與圖書館'],
  ['紅樓夢', '红楼梦'],
  ['头发', '頭髮'],
  ['がんだむ', 'ｶﾞﾝﾀﾞﾑ'],
  ['キヤノン', 'キャノン'],
  ['ежик', 'Ёжик в тумане'],
  ['mueller', 'Die Müller'],
  ['moerder', 'Der Mo\u0308rder'],
  ['aarhus', 'Århus'],
  ['djavo', 'Đavo'],
  ['امير', 'الأَمِير الصغير'],
  ['الخبز', 'خبز'],
  ['کتاب', 'كتاب'],
  ['1001', 'ليلة ١٠٠١'],
  ['תנ"ך', 'תנ״ך'],
  ["ג'ונגל", 'ג׳ונגל'],
  ['שלומ', 'שָׁלוֹם'],
  ['เจ้าชาย', 'เจ้าชายน้อย'],
  ['kirmizi', 'KIRMIZI Saçlı'],
  ['ıstanbul', 'İstanbul'],
  ['οδυσσειασ', 'Οδύσσειας'],
];
const index = await indexOf([
  ...[...new Set(CASES.map(([, title]) => title))].map((title) => book(title)),
  book('Described', { description: '一個關於宇宙飛船的故事. 세종대왕의 생애' }),
  book('Herr Schroeder'),
  book('해리 포터'),
]);

it.each(CASES)('%s is no guess for %s', (query, title) => {
  for (const matching of ['literal', 'strict', 'forgiving']) {
    expect(titles(index, { query, matching })).toEqual([title]);
  }
});

it.each(['关于', '세종대왕'])('finds %s in a description', (query) => {
  expect(titles(index, { query, matching: 'literal' })).toEqual(['Described']);
});

it.each([
  ['schröder', 'Herr Schroeder'],
  ['해리포터', '해리 포터'],
  ['해리 포타', '해리 포터'],
])('guesses that %s is %s', (query, title) => {
  expect(titles(index, query)).toEqual([title]);
  expect(titles(index, { query, matching: 'forgiving' })).toEqual([title]);
});
