import { expect, it } from 'vitest';
import { flawOf } from '../../src/search/query/query-flaw.js';
import { FEED, load, problems } from '../config/load.js';
import { book, indexOf, titles } from '../search/books.js';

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
  ['subject:horror OR author:stephen king', 'author:"stephen king"'],
  ['author:King, Stephen OR subject:horror', 'author:"King, Stephen"'],
  ['-subject:young adult', 'subject:"young adult"'],
  ['subject:(horror OR true crime)', 'what OR joins'],
  ['stephen king OR horror', 'what OR joins'],
  ['subject:horror OR subject:crime author:king', 'what OR joins'],
  ['subject:horror\r\nauthor:king', 'Two lines'],
  ['subject:horror oder subject:crime', 'twice in a row'],
  ['subject:science fiction subject:horror', 'twice in a row'],
  ['subject:horror Or author:king', 'Write OR'],
  ['horror or erotica', 'Write OR'],
  ['subject:horror & author:king', 'not an operator'],
  ['subject:horror/author:king', 'in the middle'],
  ['–subject:children', 'plain minus'],
  ['"subject:horror"', 'inside quotes'],
  ['language:deutsch', 'language:de'],
  ['rating:<3', 'up to 5'],
  ['rating:8', 'up to 5'],
  ['status:read', 'from reader to reader'],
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
  'author:stephen king',
  'subject:horror OR\nauthor:"stephen king"\nOR (\n  title:it author:king\n)\n',
  '-subject:children subject:horror OR subject:sci-fi -author:stine',
  'subject:horror OR author:king AND title:it',
  'title:c\\+\\+ OR title:author\\:x OR series:*',
  'language:(German OR fr-CA OR hawaiian) rating:[* TO 2.5]',
  'title:20,000 leagues',
  'title:"Go, Went, Gone"',
  'format:(CBZ OR cb*) OR source:My-Club',
])('accepts %s', (query) => {
  expect(flawOf(query, SLUGS)).toBeUndefined();
});

it("allows statuses and shelves in a reader's own query", () => {
  expect(flawOf('shelf:"To lend" -status:read', SLUGS, { sets: true })).toBeUndefined();
});

it.each([
  ['author:"King, Stephen"', ['It']],
  ['"King, Stephen"', ['It']],
  ['author:"Le Guin, Ursula K., 1929-2018"', ['Lavinia']],
  ['-author:"King, Stephen"', ['Lavinia', 'Stephen King']],
])('finds an author who is written surname first, as in %s', async (query, expected) => {
  const index = await indexOf([
    book('It', { authors: ['Stephen King'] }),
    book('Lavinia', { authors: ['Ursula K. Le Guin'] }),
    book('Stephen King', { authors: ['Bev Vincent'] }),
  ]);
  expect(titles(index, { query, matching: 'literal' })).toEqual(expected);
});

const KID = 'server: {auth: {username: me, password: x}}\nusers:\n- name: kid\n  password: y\n';

it.each([
  ['  hide: subject:horror\n    author:king\n', 'Two lines'],
  ['  hide: >\n    subject:horror\n    author:king\n', 'Two lines'],
  ['  hide: |-\n    subject:horror\n    author:king\n', 'Two lines'],
  ['  hide: "subject:horror\n    author:king"\n', 'Two lines'],
  ['  hide:\n    -subject:horror\n    -subject:crime\n', 'Two lines'],
  ['  hide:\n    - subject:horror\n    - author:king\n', 'single value'],
  ['  hide: !subject:children\n', 'a leading !'],
  ['hide: subject:horror\n', 'hide is not a known key here'],
  ['Hide: subject:horror\n', "indent it like that user's name"],
  ['sources: [home]\n', 'sources is not a known key here'],
  ['polling:\n  source: home\n', 'polling.source is not a known key here'],
])('refuses a file whose user ends in %j', (lines, advice) => {
  expect(problems(FEED + KID + lines, { checkQuery: flawOf })).toContain(advice);
});

it('refuses a hide that stands under a feed', () => {
  expect(problems(`${KID + FEED}    hide: subject:horror\n`)).toContain('feeds[0].hide is not');
});

it('reads a query and a list that are wrapped over lines', () => {
  const lines =
    '  hide: >\n    subject:horror OR\n    author:king\n  sources:\n    home\n    home\n';
  const [kid] = load(FEED + KID + lines, { checkQuery: flawOf }).config.server.users;
  expect(kid).toMatchObject({ hide: 'subject:horror OR\nauthor:king', sources: ['home', 'home'] });
});
