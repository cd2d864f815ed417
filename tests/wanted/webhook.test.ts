import { json } from 'node:stream/consumers';
import { pino } from 'pino';
import { describe, expect, it, vi } from 'vitest';
import { emptyLibrary } from '../../src/aggregate/library/empty-library.js';
import { DAY, HOUR, SECOND } from '../../src/base/clock.js';
import { digest } from '../../src/base/hash.js';
import { Rel } from '../../src/opds/links.js';
import { book } from '../aggregate/library/shelving.js';
import { loopbackServer } from '../support/loopback-server.js';
import { available } from './available.js';
import { wanting } from './wanting.js';

const [emma, dune, kim] = [
  book('Emma', 'Jane Austen'),
  book('Dune', 'Frank Herbert'),
  book('Kim', 'Kipling'),
];
const ROWS = ['Title,Author', 'Emma,Austen', 'Dune,Herbert', 'Kim,Kipling'];
const eventually = (check) => vi.waitFor(check, { timeout: 30_000 });

/** The receiver answers with these statuses, and from then on with 204. */
async function hooked(...statuses) {
  const bodies = [];
  const logged = [];
  const receiver = await loopbackServer(async (request, response) => {
    bodies.push(await json(request));
    response.writeHead(statuses.shift() ?? 204, { location: '/elsewhere' }).end();
  });
  const webhook = `${receiver.origin.replace('//', '//me:p%40ss@')}/hook/SECRET?key=SECRET`;
  const logger = pino({}, { write: (line) => logged.push(line) });
  const parts = await wanting({ webhook, logger });
  return {
    ...parts,
    receiver,
    bodies,
    logged,
    told: () => bodies.map(({ books }) => books.map(({ title }) => title)),
    drained: () =>
      eventually(async () => expect(await parts.store.keys('wanted:outbox:')).toEqual([])),
    waits: (delay) => eventually(() => expect(parts.clock.pending()).toContain(delay)),
  };
}

describe('the webhook', () => {
  it('is told of no old book for a list that the first release stored, but of a shop’s file', async () => {
    const { store, clock, keeper, snapshot, newList, drained, told } = await hooked();
    const offer = book('Dune', 'Frank Herbert', {
      links: [{ rel: Rel.buy, href: 'http://a.test/' }],
    });
    const old = await snapshot('a', [emma, kim, offer]);
    await keeper.update([old]);
    const rows = [
      ['Emma', 'Austen'],
      ['Dune', 'Herbert'],
      ['Kim: The Spy Who Walked the Grand Road', 'Kipling'],
    ]
      .map(([title, author]) => JSON.stringify({ title, author, isbns: [], shelf: 'to-read' }))
      .join('\n');
    const arrivals = ['emma\nausten', 'dune\nherbert'].map((row) => [digest(row), 1]);
    const state = { version: digest(rows), importedAt: 1, unmatched: false, arrivals, messages: 0 };
    await store.set([
      ['wanted:rows', rows],
      ['wanted:state', JSON.stringify(state)],
    ]);
    await clock.advance(HOUR);

    const list = newList();
    await list.sync();
    expect(available(list).map(({ title }) => title)).toEqual(['Kim', 'Emma']);
    await keeper.update([old, await snapshot('b', [dune])]);
    await list.sync();
    await drained();
    expect(told()).toEqual([['Dune']]);
  });

  it('is told once of all that a crawl brings, and nothing of an import', async () => {
    const { crawl, upload, drained, bodies, receiver } = await hooked();
    await crawl({ a: [kim] });
    await upload(...ROWS);
    await crawl({ a: [kim, dune, emma, book('Unwanted', 'X')] });
    await drained();
    expect(bodies).toMatchObject([
      {
        event: 'wanted.available',
        text: 'Now available: Emma by Jane Austen; Dune by Frank Herbert',
        books: [
          { title: 'Emma', author: 'Jane Austen', formats: ['epub'], sources: ['a'] },
          { title: 'Dune' },
        ],
      },
    ]);
    expect(receiver.requests[0]).toMatchObject({
      method: 'POST',
      url: '/hook/SECRET?key=SECRET',
      headers: { 'content-type': 'application/json', authorization: `Basic ${btoa('me:p@ss')}` },
    });
  });

  it('is not told again by other replicas, one that lags included, or when a book returns', async () => {
    const { crawl, upload, keeper, snapshot, list, newList, drained, told } = await hooked();
    await upload(...ROWS);
    await keeper.update([await snapshot('a', [emma])]);
    await list.sync();
    await newList({ library: () => emptyLibrary }).sync();
    await newList().sync();
    await crawl({ a: [] });
    await crawl({ a: [emma] });
    await drained();
    expect(told()).toEqual([['Emma']]);
  });

  it('is not told of stored books when the list came before they were loaded', async () => {
    const { crawl, clock, list, newList, drained, told } = await hooked();
    await crawl({ a: [emma] });
    await clock.advance(HOUR);
    await newList({ library: () => emptyLibrary }).replace(Buffer.from(ROWS.join('\n')));
    await list.sync();
    await drained();
    expect([told(), available(list).length]).toEqual([[], 1]);
  });

  it('is retried with back-off, across a restart, and its URL is never logged', async () => {
    const { crawl, upload, clock, list, newList, waits, drained, bodies, logged } = await hooked(
      500,
      307,
    );
    await upload(...ROWS);
    await crawl({ a: [emma] });
    await waits(2 * SECOND);
    await clock.advance(2 * SECOND);
    await waits(4 * SECOND);
    await list.stop();
    await newList().sync();
    await waits(4 * SECOND);
    expect(bodies).toHaveLength(2);
    await clock.advance(4 * SECOND);
    await drained();
    expect(bodies).toEqual([bodies[0], bodies[0], bodies[0]]);
    expect(logged.join()).toMatch(/answered 500.*answered 307/s);
    expect(logged.join()).not.toMatch(/SECRET|127\.0\.0\.1|p%40ss/);
  });

  it('is given up on after a week out of reach', async () => {
    const { crawl, upload, clock, list, newList, receiver, waits, drained, logged } =
      await hooked();
    await receiver.stop();
    await upload(...ROWS);
    await crawl({ a: [emma] });
    await waits(2 * SECOND);
    await list.stop();
    await clock.advance(7 * DAY);
    await newList().sync();
    await drained();
    expect(logged.at(-1)).toMatch(/could not be reached \(ECONNREFUSED\)\. Giving up/);
  });
});
