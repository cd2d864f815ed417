import { setTimeout } from 'node:timers/promises';
import { request } from 'undici';
import { words } from '../../src/search/text/analyzer.js';
import { type Server, scratchDir, startServer, startSource } from '../support/processes.js';
import { AUTHORIZATION, fetchBytes, untilIndexed } from '../support/requests.js';
import type { StockedBook } from '../support/shelf-stock.js';
import { type Row, row, time, whole } from '../support/table.js';
import { median, timed } from '../support/timing.js';

type Stock = (at: number) => StockedBook;

const USERS = 10;
const REQUESTS = 200;
const PAGE_SIZE = 50;
const MEMORY_ROUNDS = 3;
/** For V8 to give back what the start needed. */
const SETTLING_MS = 15_000;

const tokenOf = (user: number): string => `bench-token-of-user-${user}`;

/** No two have the same rules. Half of them don't see the second source, whose books both hold. */
function usersIn(stock: Stock): Record<string, string> {
  const settings = Array.from({ length: USERS }, (_, user) => {
    const author = words(stock(user).authors[0] ?? 'anon').join(' ');
    const years = `year:[${1900 + 10 * user} TO ${1909 + 10 * user}]`;
    return Object.entries({
      NAME: `user${user}`,
      TOKENS: tokenOf(user),
      HIDE: `${years} OR author:"${author}" OR language:fr`,
      ...(user % 2 === 0 && { SOURCES: 'bench' }),
    }).map(([key, value]) => [`OPDS_USER_${user}_${key}`, value]);
  });
  return Object.fromEntries(settings.flat());
}

async function timeOf(url: string, authorization: string): Promise<number> {
  return timed(async () => {
    const { statusCode, body } = await request(url, { headers: { authorization } });
    await body.arrayBuffer();
    if (statusCode !== 200) throw new Error(`${url} answered ${statusCode}`);
  });
}

/** The same requests are made with and without users, so that both servers have done the same work. */
async function memoryOf(server: Server, logins: readonly string[]): Promise<number> {
  await untilIndexed(server);
  for (const [at, login] of logins.entries()) {
    for (const path of ['/opds?', '/opds/all?', '/opds/authors?', '/opds/search?q=the&']) {
      await timeOf(`${server.origin}${path}offset=${at}`, login);
    }
  }
  await setTimeout(SETTLING_MS);
  return server.memory().now;
}

/** No URL is asked for twice by one reader, and the two take turns at going first. */
async function speedRow(work: string, urls: readonly string[]): Promise<Row> {
  const logins = [AUTHORIZATION, `Bearer ${tokenOf(0)}`];
  const times: number[][] = [[], []];
  for (const [at, url] of urls.entries()) {
    for (const who of at % 2 ? [0, 1] : [1, 0])
      times[who]?.push(await timeOf(url, logins[who] ?? ''));
  }
  const [owner = 0, restricted = 0] = times.map(median);
  const measured = `${time(restricted)}; the owner ${time(owner)}`;
  return row(`A restricted reader: ${work}`, measured, restricted / owner, ['≤', 1.5, '×']);
}

async function speedRows({ origin }: Server, stock: Stock, books: number): Promise<Row[]> {
  const each = (url: (at: number) => string): string[] =>
    Array.from({ length: REQUESTS }, (_, at) => origin + url(at));
  const spread = (at: number): number => Math.floor((at * books * 0.7) / REQUESTS);
  const query = (at: number): string =>
    words(stock(spread(at)).title)
      .slice(0, 3)
      .join('+');
  const treePages = Math.floor(spread(REQUESTS) / PAGE_SIZE);
  return [
    await speedRow(
      'the root',
      each((at) => `/opds/v2?turn=${at}`),
    ),
    await speedRow(
      'a page of All books',
      each((at) => `/opds/all?offset=${spread(at)}`),
    ),
    await speedRow(
      "paging through a source's own list",
      each((at) => `/opds/source/bench/all?offset=${at * PAGE_SIZE}`).slice(0, treePages),
    ),
    await speedRow(
      'a title search',
      each((at) => encodeURI(`/opds/search?q=${query(at)}&turn=${at}`)),
    ),
  ];
}

export async function householdRows(stock: Stock, books: number, csv?: string): Promise<Row[]> {
  const [source, second] = await Promise.all([
    startSource(books, csv),
    startSource(books / 10, csv),
  ]);
  const dir = scratchDir();
  const feeds = { OPDS_FEED_1_NAME: 'Second', OPDS_FEED_1_URL: `${second.origin}/opds` };
  const start = (users = {}): Promise<Server> =>
    startServer(`${source.origin}/opds`, dir, { ...feeds, ...users });
  const crawler = await start();
  await fetchBytes(`${crawler.origin}/opds/refresh`, 'POST');
  await crawler.stop();

  const [alone, shared]: [number[], number[]] = [[], []];
  const rows: Row[] = [];
  for (let round = 1; round <= MEMORY_ROUNDS; round++) {
    const plain = await start();
    alone.push(await memoryOf(plain, Array<string>(USERS).fill(AUTHORIZATION)));
    await plain.stop();
    const server = await start(usersIn(stock));
    const logins = Array.from({ length: USERS }, (_, user) => `Bearer ${tokenOf(user)}`);
    shared.push(await memoryOf(server, logins));
    if (round === MEMORY_ROUNDS) rows.push(...(await speedRows(server, stock, books)));
    await server.stop();
  }
  await Promise.all([source.stop(), second.stop()]);

  const [without, withUsers] = [median(alone), median(shared)];
  const measured = `${whole(withUsers)} MB; without them ${whole(without)} MB`;
  const work = `Memory added by ${USERS} restricted readers of ${whole(books)} books`;
  return [row(work, measured, withUsers / without - 1, ['≤', 0.15, '%']), ...rows];
}
