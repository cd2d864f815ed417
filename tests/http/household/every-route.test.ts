import { expect, it, vi } from 'vitest';
import { addKobo } from '../../kobo/add-kobo.js';
import { reader as byTitles } from '../../shelves/reader.js';
import {
  ATOM,
  atom,
  book,
  EPUB,
  entry,
  link,
  sends,
  staticSource,
} from '../../support/static-source.js';
import { until } from '../../support/until.js';
import { CHANGING_ROUTES, callRoute, routesOf } from './changing-routes.js';
import { auth, device, household, KIM, md5, OWNERS_TOKEN } from './household.js';

const expressApps = vi.hoisted(() => []);
vi.mock('../../../src/http/express-app.js', async (original) => {
  const { createExpressApp } = await original();
  return {
    createExpressApp: (context) => expressApps[expressApps.push(createExpressApp(context)) - 1],
  };
});

/** Every name that Kim may not see has one of these words, which no seal or id spells by chance. */
const HIDDEN_WORD =
  /[Zz]q(horror|ing|arrie|undead|itself|derry|diary|arrakis|spice|chronicles|desert|maus|live|vault|ownerswish)/g;
const RULES = { sources: ['home', 'shop', 'tree'], hide: 'subject:zqhorror OR author:zqing' };
const LIST = 'Title,Author\nEmma,Jane Austen\nCarrie,\nUnwritten,Nobody\n';

const SHELF = [
  {
    title: 'Emma',
    author: 'Jane Austen',
    subjects: ['Fiction'],
    series: { name: 'Novels', position: 1 },
  },
  { title: 'Persuasion', author: 'Jane Austen', subjects: ['Fiction'], language: 'en' },
  { title: 'Dune', author: 'Frank Herbert', isbn: '9780441013593' },
];
const HIDDEN = [
  { title: 'Carrie Zqarrie', author: 'Stephen Zqing', subjects: ['Fiction'], formats: ['pdf'] },
  {
    title: 'Emma Zqundead',
    author: 'Jane Austen',
    subjects: ['Zqhorror'],
    series: { name: 'Novels', position: 2 },
  },
  { title: 'Zqitself', author: 'Stephen Zqing', series: 'Zqderry', language: 'fr' },
];
const VAULT = [
  { title: 'Zqdiary', author: 'Jane Austen', subjects: ['Fiction'] },
  {
    ...SHELF[2],
    title: 'Zqarrakis',
    description: 'Zqspice',
    series: { name: 'Zqchronicles', position: 1 },
    subjects: ['Zqdesert'],
    formats: ['mobi'],
  },
];

const by = (name) => `<author><name>${name}</name></author>`;
const counted = (title, href, count) =>
  entry(
    title,
    `<content>${count} books</content>`,
    link('subsection', href, ATOM, `thr:count="${count}"`),
  );
const facet = (title, href, count) =>
  link(
    'http://opds-spec.org/facet',
    href,
    ATOM,
    `title="${title}" opds:facetGroup="By" thr:count="${count}"`,
  );
const comic = (title, author) =>
  book(
    title,
    `/file?${title}`,
    by(author),
    link(
      'http://vaemendis.net/opds-pse/stream',
      `/page?${title}={pageNumber}`,
      'image/png',
      'pse:count="3"',
    ),
    link('http://opds-spec.org/acquisition/buy', `/shop?${title}`, 'text/html'),
  );

/** A source with a folder and a facet for each author, which it counts. */
function tree(isWhole) {
  const only = (xml) => (isWhole ? xml : '');
  const all = comic('Tintin', 'Hergé') + only(comic('Zqmaus', 'Stephen Zqing'));
  const facets = facet('Hergé', '/opds/herge', 1) + only(facet('Stephen Zqing', '/opds/king', 1));
  return staticSource({
    '/opds': atom(
      counted('Everything', '/opds/all', isWhole ? 2 : 1) +
        counted('Hergé', '/opds/herge', 1) +
        only(counted('Stephen Zqing', '/opds/king', 1)),
    ),
    '/opds/all': atom(`<subtitle>${isWhole ? 2 : 1} books</subtitle>${facets}${all}`),
    '/opds/herge': atom(comic('Tintin', 'Hergé'), 'By Hergé'),
    '/opds/king': only(atom(comic('Zqmaus', 'Stephen Zqing'), 'By Stephen Zqing')),
    '/file': sends(EPUB, 'PK\x03\x04 a comic'),
    '/page': sends('image/png', Buffer.from('89504e470d0a1a0a', 'hex')),
  });
}

/** With `isWhole` false, it has nothing but what Kim may see. */
async function server(isWhole) {
  const only = (books) => (isWhole ? books : []);
  const shop = [
    { title: 'Emma Retold', author: 'A. Fan' },
    ...only([{ title: 'Emma Zqlive', author: 'Stephen Zqing' }]),
  ];
  const parts = await household(
    {
      ...(isWhole && { Zqvault: { books: VAULT } }),
      Home: { books: [...only(HIDDEN), ...SHELF] },
      Shop: { books: shop, feed: { poll_depth: 0 } },
      Tree: { upstream: await tree(isWhole) },
    },
    RULES,
  );
  await parts.app.put('/api/wanted').send('Title,Author\nZqownerswish,\nZqitself,\n').expect(200);
  await parts.kim.put('/api/wanted').send(LIST).expect(200);
  const ann = byTitles(parts.app);
  await ann.shelf({ name: 'Ours', shared: true }, 'Emma', ...only(['Zqitself', 'Zqdiary']));
  await ann.shelf({ name: 'Austen', shared: true, query: 'austen OR zqing' });
  await ann.shelf({ name: 'Zqownerswish' }, 'Emma');
  return parts;
}

const SEARCHES = ['emma', 'jane', 'carie', 'stephen', 'dune'];
const FACETS = ['source', 'author', 'series', 'subject', 'format', 'language']
  .map((field) => `facet.field=${field}`)
  .join('&');
const SLUGS = ['home', 'shop', 'tree', 'zqvault'];
const inEveryFormat = (path) => ['/opds', '/opds/v2', ''].map((mount) => mount + path || '/');

/** Where the walk starts. It follows every link from there. */
const STARTS = [
  ...['', '/reading', '/popular', '/wanted', '/for-you', '/shelves'].flatMap(inEveryFormat),
  ...SEARCHES.flatMap((q) => [
    ...inEveryFormat(`/search?q=${q}`),
    `/search.json?q=${q}&live=true&${FACETS}`,
    `/solr/books/select?q=${q}&hl=true&facet.mincount=0&${FACETS}`,
    `/torznab/api?t=search&q=${q}`,
  ]),
  ...SLUGS.flatMap((slug) => [
    ...inEveryFormat(`/search/${slug}?q=emma`),
    ...inEveryFormat(`/source/${slug}/all`),
    `/opds/search/${slug}`,
  ]),
  ...[
    '/search.json',
    `/solr/books/select?q=*:*&${FACETS}`,
    '/torznab/api?t=caps',
    '/torznab/api?t=book',
  ],
  ...['/api/wanted', '/api/status', '/metrics', '/status', '/connect', '/healthz', '/readyz'],
  ...['/api/shelves', '/api/export', '/api/books/nothing/status', '/search.json?q=shelf:*'],
  ...['/login', '/setup', '/account', '/api/devices', '/devices/none', '/api/users', '/people/kim'],
  ...['/api/corrections', '/corrections', '/corrections/rename', '/corrections/duplicates'],
  ...['/api/jobs', '/devices/none/sent', '/delivery'],
  ...['/api/sources', '/sources/home', '/add-source', '/add-source/folder', '/add-person'],
  ...['/kosync/healthcheck', '/kosync/users/auth', `/kosync/syncs/progress/${md5('a book')}`],
];

/** What no link leads to. Kim's status, and the request. */
const WRITES = [
  [403, (kim) => kim.post('/opds/refresh/home')],
  [403, (kim) => kim.post('/status/refresh')],
  [200, (kim) => kim.post('/solr/books/select').send(`q=*:*&${FACETS}`)],
  [200, (kim) => kim.put('/api/wanted').send(LIST)],
  [303, (kim) => kim.post('/wanted').attach('list', Buffer.from(LIST), 'list.csv')],
  [201, (kim) => device(kim, KIM.name, KIM.password).register()],
  [200, (kim) => device(kim, KIM.name, KIM.password).push(md5('a book'), 0.5)],
];

/** The same books in another order would only make the walk longer. */
const isWorthOpening = (path) =>
  !/[?&](sort|since)=/.test(path) && (path.match(/&/g) ?? []).length < 1;

function linksIn(text, origin) {
  const urls = text.matchAll(
    /(?:href|src|url)(?:="|": ?")([^"#]+)|8:url-list\D*\d+:(http[!-~]+?\.epub)/g,
  );
  return [...urls]
    .map(([, inMarkup, inTorrent]) =>
      (inMarkup ?? inTorrent).replaceAll('&amp;', '&').replace(origin, ''),
    )
    .map((path) => path.replace('{pageNumber}', '0'))
    .filter((path) => path.startsWith('/') && !path.includes('{') && isWorthOpening(path));
}

/** By path: the status, and the headers and body as one text. */
async function walk(reader, starts) {
  const answers = new Map();
  const paths = new Set(starts);
  for (const path of paths) {
    const { status, headers, body } = await reader.get(path).responseType('blob');
    const text = String(body);
    answers.set(path, { status, text: `${Object.values(headers)}\n${text}` });
    for (const found of linksIn(text, reader.origin)) paths.add(found);
  }
  return answers;
}

/** A word that Kim has sent may come back. */
function leaksIn(answers) {
  return [...answers].flatMap(([path, { text }]) =>
    (text.match(HIDDEN_WORD) ?? [])
      .filter((word) => !path.toLowerCase().includes(word.toLowerCase()))
      .map((word) => `${word} in ${path}`),
  );
}

/** Every request of a Kobo's, about each of these books. Returns all that it was answered. */
async function askAsKobo(kim, ids) {
  const kobo = await addKobo(kim, { shelves: (await byTitles(kim).shelves()).map(({ id }) => id) });
  const Items = ids.map((RevisionId) => ({ RevisionId }));
  const ReadingStates = [{ StatusInfo: { Status: 'Reading' } }];
  const answers = [];
  const ask = async (method, path, body) => {
    const url = path.startsWith('/') ? kim.origin + path : `${kobo.endpoint}/v1/${path}`;
    const { headers, bytes, json } = await kobo.send(method, url, body);
    answers.push(`${Object.values(headers)}\n${bytes}`);
    return json;
  };
  await ask('GET', 'initialization');
  const tag = `library/tags/${await ask('POST', 'library/tags', { Name: 'All', Items })}`;
  await ask('POST', `${tag}/items`, { Items });
  for (const id of ids) {
    await ask('PUT', `library/${id}/state`, { ReadingStates });
    for (const path of ['metadata', 'state']) await ask('GET', `library/${id}/${path}`);
    for (const path of ['file/x', 'thumbnail/9/9/x']) await ask('GET', `books/${id}/${path}`);
  }
  await ask('GET', 'library/sync');
  await ask('PUT', tag, { Name: 'Some' });
  await ask('POST', `${tag}/items/delete`, { Items });
  for (const path of [tag, `library/${ids[0]}`]) await ask('DELETE', path);
  await ask('POST', '/api/v3/content/checkforchanges');
  for (const method of ['GET', 'PATCH']) await ask(method, `/api/v3/content/${ids[0]}/annotations`);
  return answers.join('\n');
}

const COUNT =
  /(?:thr:count="|totalResults>|"(?:numberOfItems|numFound|num_found)": ?|<small>|total=")\d+|\d+ (?:books?|authors?|series|subjects?|sources?)\b|"facet_fields":.*?\]\}/g;

it('shows a restricted reader nothing hidden, on any route in any format', {
  timeout: 300_000,
}, async () => {
  const { app, kim, upstreams } = await server(true);
  const registered = routesOf(expressApps.at(-1).router);
  const savedLinks = ['Tintin', 'Zqmaus'].map(
    (title) =>
      `/opds/download/tree?url=${encodeURIComponent(`${upstreams.Tree.origin}/file?${title}`)}`,
  );
  const owners = await walk(app, [...STARTS, ...savedLinks]);
  // The search for leaks does find them where they are.
  expect(new Set(leaksIn(owners).map((leak) => leak.split(' ')[0])).size).toBeGreaterThan(12);
  for (const name of ['Stephen Zqing - Zqitself.epub', 'Jane Austen - Emma.epub']) {
    await device(app, auth.username, OWNERS_TOKEN).push(md5(name), 0.5).expect(200);
    await device(app, KIM.name, KIM.password).push(md5(name), 1).expect(200);
  }

  app.logs.length = 0;
  const kims = await walk(kim, owners.keys());
  const bearer = {
    ...kim,
    get: (path) => kim.anonymous.get(path).auth(KIM.tokens[0], { type: 'bearer' }),
  };
  expect(leaksIn(kims)).toEqual([]);
  expect(leaksIn(await walk(bearer, owners.keys()))).toEqual([]);
  expect([...kims].filter(([, { status }]) => status >= 500).map(([path]) => path)).toEqual([]);
  for (const [status, write] of WRITES) {
    expect((await write(kim).expect(status)).text).not.toMatch(HIDDEN_WORD);
  }

  for (const route of Object.values(CHANGING_ROUTES).flat()) {
    expect((await callRoute(kim, route)).text).not.toMatch(HIDDEN_WORD);
  }

  const ids = (await app.json('/search.json')).docs.map(({ key }) => key);
  expect(await askAsKobo(app, ids)).toMatch(HIDDEN_WORD);
  const toKimsKobo = await askAsKobo(kim, ids);
  expect(toKimsKobo).toContain('Persuasion');
  expect(toKimsKobo).not.toMatch(HIDDEN_WORD);

  // A cover and a torrent's seed need no login: their sealed link is the key.
  const toHiddenBooks = [...owners]
    .filter(([path, { status }]) => status === 200 && !/\/(cover|seed|search)\//.test(path))
    .map(([path]) => path)
    .filter((path) =>
      /^[^?]*(zqvault|\/(get|file)\/.*\/[^/]*Zq(?!arrakis)[^/]*$)|url=.*Zq/.test(path),
    );
  expect(toHiddenBooks.length).toBeGreaterThan(15);
  expect(toHiddenBooks.filter((path) => kims.get(path).status !== 404)).toEqual([]);

  await until(() => {
    const walked = app.logs
      .map((line) => JSON.parse(line))
      .map(({ method, route }) => `${method} ${route}`);
    expect(
      registered.filter((route) => !walked.includes(route)),
      'Add these to the walk',
    ).toEqual([]);
  });
});

it('counts for a restricted reader as a server would that has only their books', {
  timeout: 300_000,
}, async () => {
  const [whole, twin] = [await server(true), await server(false)];
  const lists = [
    '/all',
    '/new',
    '/authors',
    '/series',
    '/subjects',
    '/authors?name=Jane+Austen',
    '/source/tree/',
  ];
  const paths = [...STARTS, ...lists.flatMap(inEveryFormat)];
  for (const path of paths) {
    await whole.app.get(path);
    const [shown, expected] = await Promise.all(
      [whole, twin].map(async ({ kim }) => {
        const { status, body } = await kim.get(path).responseType('blob');
        return { status, counts: String(body).match(COUNT) };
      }),
    );
    expect(shown, path).toEqual(expected);
  }
});
