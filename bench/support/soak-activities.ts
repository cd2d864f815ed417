import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { request } from 'undici';
import { novel } from './book-folders.js';
import { pick, seededRandom } from './book-lists.js';
import type { Server, Source } from './processes.js';
import { AUTHORIZATION, fetchBytes } from './requests.js';
import type { StockedBook } from './shelf-stock.js';

export interface Activity {
  /** In milliseconds, before it is done again. */
  readonly pause: number;
  act(count: number): Promise<unknown>;
}

export interface Household {
  readonly server: Server;
  readonly source: Source;
  readonly folder: string;
  readonly books: number;
  stock(at: number): StockedBook;
}

export const USERS = [
  { NAME: 'ann', TOKENS: 'soak-token-of-ann' },
  { NAME: 'bob', TOKENS: 'soak-token-of-bob', SOURCES: 'bench,folder' },
  { NAME: 'cy', TOKENS: 'soak-token-of-cy', HIDE: 'year:[* TO 1950]' },
];

const LISTS = ['/opds/all', '/opds/v2/new', '/opds/source/bench/all', '/all'];
const DOCUMENTS = 200;

const md5 = (text: string): string => createHash('md5').update(text).digest('hex');

export function activitiesIn(household: Household): Record<string, Activity> {
  const { server, source, folder, books, stock } = household;
  const random = seededRandom(1);
  const get = async (path: string): Promise<string> =>
    String(await fetchBytes(server.origin + path));
  const asAnyone = (path: string): Promise<string> =>
    get(pick(['', ...USERS.map(({ TOKENS }) => `/k/${TOKENS}`)], random) + path);
  const anywhere = (): number => Math.floor(random() * (books / 2));
  const linkIn = (feed: string, route: string): string =>
    pick(feed.match(new RegExp(`(/k/[\\w-]+)?/opds/${route}/[^"]+`, 'g')) ?? [], random);
  const anyFile = async (): Promise<string> =>
    server.origin + linkIn(await asAnyone(`/opds/all?offset=${anywhere()}`), 'get');
  const inFolder = (): Promise<string> => get(`/opds/all?source=folder&offset=${anywhere() % 400}`);

  return {
    browse: { pause: 10, act: () => asAnyone(`${pick(LISTS, random)}?offset=${anywhere()}`) },
    search: {
      pause: 10,
      act: () => asAnyone(`/opds/search?q=${encodeURIComponent(stock(anywhere()).title)}`),
    },
    cover: { pause: 100, act: async () => get(linkIn(await get('/opds/new'), 'cover')) },
    "folder's cover": { pause: 500, act: async () => get(linkIn(await inFolder(), 'cover')) },
    download: { pause: 1000, act: async () => fetchBytes(await anyFile()) },
    'aborted download': { pause: 50, act: async () => abortDownload(await anyFile()) },
    sync: {
      pause: 100,
      async act(count) {
        await syncPlace(server, pick(USERS, random), md5(String(count % DOCUMENTS)), random());
        await asAnyone('/opds/reading');
      },
    },
    arrival: {
      pause: 3000,
      act: (count) => fetchBytes(`${source.origin}/shifting/arrive?Newcomer%20${count}`),
    },
    'file dropped in': {
      pause: 4000,
      async act(count) {
        writeFileSync(join(folder, `${count}.epub`), novel(`Dropped ${count}`, 'Ann Other'));
      },
    },
    'repoll with a change': {
      pause: 5000,
      async act() {
        await fetchBytes(`${source.origin}/change`);
        await fetchBytes(`${server.origin}/opds/refresh`, 'POST');
      },
    },
  };
}

async function abortDownload(url: string): Promise<void> {
  const { statusCode, body } = await request(url, { headers: { authorization: AUTHORIZATION } });
  for await (const _ of body) break;
  if (statusCode !== 200) throw new Error(`A download answered ${statusCode}.`);
}

async function syncPlace(
  { origin }: Server,
  { NAME, TOKENS }: (typeof USERS)[number],
  document: string,
  percentage: number,
): Promise<void> {
  const headers = {
    'x-auth-user': NAME,
    'x-auth-key': md5(TOKENS),
    'content-type': 'application/json',
  };
  const place = { document, percentage, progress: '12', device: 'Kobo', device_id: 'soak' };
  const url = `${origin}/kosync/syncs/progress`;
  await (await request(url, { method: 'PUT', headers, body: JSON.stringify(place) })).body.dump();
  const pulled = (await (
    await request(`${url}/${document}`, { headers })
  ).body.json()) as typeof place;
  if (pulled.percentage !== percentage) throw new Error('A place was not kept.');
}
