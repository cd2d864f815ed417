import { expect, it } from 'vitest';
import { flawOf } from '../../src/search/query/query-flaw.js';

const SLUGS = ['home', 'my-club'];

it.each([
  ['subject:horror, subject:erotica', 'with OR'],
  ['subject:horror,erotica', 'with OR'],
  ['horror, erotica', 'with OR'],
  ['author:king, author:koontz', 'with OR'],
  ['subject:horror; author:king', 'with OR'],
  ['subject:horror | subject:crime', 'with OR'],
  ['subject:horror subject:erotica', 'twice in a row'],
  ['dark OR subject:"true crime" tag:horror', 'twice in a row'],
  ['format:comic', 'cbz'],
  ['source:club', 'home, my-club'],
])('refuses %s, which would hide next to nothing', (query, advice) => {
  expect(flawOf(query, SLUGS)).toContain(advice);
});

it.each([
  'subject:horror || subject:crime',
  'subject:science AND subject:fiction',
  '-subject:children -subject:juvenile',
  'subject:horror -subject:children',
  'subject:horror author:king',
  'author:King, Stephen',
  'title:20,000 leagues',
  'title:"Go, Went, Gone"',
  'format:(CBZ OR cb*) OR source:My-Club',
])('accepts %s', (query) => {
  expect(flawOf(query, SLUGS)).toBeUndefined();
});
