import { setTimeout } from 'node:timers/promises';
import { request } from 'undici';
import { type Server, type Source, scratchDir, startServer } from '../support/processes.js';
import { AUTHORIZATION, fetchBytes } from '../support/requests.js';
import { type Row, row, time, whole } from '../support/table.js';
import { median } from '../support/timing.js';

const USERS = 50;
const SLUGS = ['a', 'b', 'c', 'd', 'e', 'f'];
const ROUNDS = 3;

type Variables = Readonly<Record<string, string>>;

const tokenOf = (user: number): string => `bench-token-of-user-${user}`;

/** No two have the same sources: the bits of a number from 1 to 62 choose them. */
function users(): Variables {
  const variables = Array.from({ length: USERS }, (_, user) => {
    const bits = 1 + ((user * 23) % 62);
    const sources = SLUGS.filter((_slug, at) => bits & (1 << at)).join();
    return Object.entries({ NAME: `user${user}`, TOKENS: tokenOf(user), SOURCES: sources }).map(
      ([key, value]) => [`OPDS_USER_${user}_${key}`, value],
    );
  });
  return Object.fromEntries(variables.flat());
}

/** A reader who is told that the library is still loading asks again. */
async function untilServed(server: Server, authorization: string): Promise<void> {
  const { statusCode, body } = await request(`${server.origin}/opds/all`, {
    headers: { authorization },
  });
  const text = await body.text();
  if (statusCode === 503) return setTimeout(50).then(() => untilServed(server, authorization));
  if (!text.includes('<entry>')) throw new Error(`A reader got ${statusCode} and no books.`);
}

/** The times from the start until the owner has a page and until all have, and the peak memory. */
async function restart(start: () => Promise<Server>, logins: readonly string[]): Promise<number[]> {
  const began = performance.now();
  const server = await start();
  await untilServed(server, AUTHORIZATION);
  const owner = performance.now() - began;
  for (const login of logins) await untilServed(server, login);
  const figures = [owner, performance.now() - began, server.memory().peak];
  await server.stop();
  return figures;
}

/** The source's books lie in six catalogs, and three in ten of them in two. */
export async function manyReadersRows(source: Source): Promise<Row[]> {
  const feeds = SLUGS.flatMap((slug, at) => [
    [`OPDS_FEED_${at}_NAME`, slug],
    [`OPDS_FEED_${at}_URL`, `${source.origin}/sixth/${at}/opds`],
  ]);
  const dir = scratchDir();
  const start = (more: Variables = {}): Promise<Server> =>
    startServer('', dir, { ...Object.fromEntries(feeds), OPDS_POLLING_CHECK_NEW: '0', ...more });
  const crawler = await start();
  await fetchBytes(`${crawler.origin}/opds/refresh`, 'POST');
  await crawler.stop();

  const logins = Array.from({ length: USERS }, (_, user) => `Bearer ${tokenOf(user)}`);
  const [alone, shared]: [number[][], number[][]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    alone.push(
      await restart(
        start,
        logins.map(() => AUTHORIZATION),
      ),
    );
    shared.push(await restart(() => start(users()), logins));
  }
  const rowOf = (
    work: string,
    at: number,
    show: (figure: number) => string,
    limit: number,
  ): Row => {
    const [without = 0, withUsers = 0] = [alone, shared].map((runs) =>
      median(runs.map((run) => run[at] ?? 0)),
    );
    return row(work, `${show(withUsers)}; without them ${show(without)}`, withUsers / without, [
      '≤',
      limit,
      '×',
    ]);
  };
  return [
    rowOf(`Restart with ${USERS} readers of different sources, until all are served`, 1, time, 3),
    rowOf('The same, until the owner is served', 0, time, 1.25),
    rowOf('Peak memory of that restart', 2, (megabytes) => `${whole(megabytes)} MB`, 1.75),
  ];
}
