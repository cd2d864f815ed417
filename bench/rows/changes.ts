import { setTimeout } from 'node:timers/promises';
import { type Server, type Source, scratchDir, startServer } from '../support/processes.js';
import { fetchBytes, untilIndexed } from '../support/requests.js';
import { type Row, row, time, whole } from '../support/table.js';
import { timed } from '../support/timing.js';

const CHECK_NEW_MS = 1000;
const MOST_REQUESTS = 5;

/** What a change costs in a newest-first listing without ETags, against its first crawl. */
export async function changeRows(source: Source): Promise<Row[]> {
  const listing = `${source.origin}/shifting`;
  await fetchBytes(`${listing}/stock`);
  const dir = scratchDir();
  const start = (): Promise<Server> =>
    startServer(`${listing}/opds`, dir, { OPDS_POLLING_CHECK_NEW: `${CHECK_NEW_MS}ms` });

  const server = await start();
  const crawl = await timed(() => untilIndexed(server));
  const before = { store: server.storeMegabytes(), peak: server.memory().peak };
  const arrival = await arrivalRow(listing, server);
  await fetchBytes(`${listing}/arrive?Quillwort`);
  const refresh = await timed(() => fetchBytes(`${server.origin}/opds/refresh`, 'POST'));
  const after = { store: server.storeMegabytes(), peak: server.memory().peak };
  if (!(await finds(server, 'Quillwort'))) throw new Error('The refresh missed the new book.');
  await server.stop();

  const started = performance.now();
  const restarted = await start();
  await untilIndexed(restarted);
  const restart = performance.now() - started;
  await restarted.stop();

  const against = (ms: number): string => `${time(ms)}; first crawl ${time(crawl)}`;
  const growth = (work: string, of: keyof typeof before, limit: number): Row => {
    const measured = `${whole(before[of])} to ${whole(after[of])} MB`;
    return row(work, measured, after[of] / before[of] - 1, ['≤', limit, '%']);
  };
  return [
    arrival,
    row('Refresh with one new book, no ETags', against(refresh), refresh / crawl, ['≤', 0.7, '%']),
    growth('Growth of the store by both', 'store', 0.05),
    growth('Growth of the peak memory by both', 'peak', 0.15),
    row('Restart after both, until searchable', against(restart), restart / crawl, [
      '≤',
      0.15,
      '%',
    ]),
  ];
}

async function arrivalRow(listing: string, server: Server): Promise<Row> {
  const requests = async (): Promise<number> => Number(await fetchBytes(`${listing}/requests`));
  await fetchBytes(`${listing}/arrive?Zymurgist`);
  await setTimeout(CHECK_NEW_MS);
  const before = await requests();
  const start = performance.now();
  const shown = (await fetchBytes(`${server.origin}/opds/new`)).includes('Zymurgist');
  const ms = performance.now() - start;
  const found = await finds(server, 'Zymurgist');
  const asked = (await requests()) - before;
  return {
    work: 'An arrival, shown and searchable at the first visit',
    measured: `${time(ms)}${shown ? '' : ', not shown'}${found ? '' : ', not found'}`,
    ratio: `${asked} upstream`,
    target: `≤ ${MOST_REQUESTS} requests`,
    met: shown && found && asked <= MOST_REQUESTS,
  };
}

async function finds({ origin }: Server, title: string): Promise<boolean> {
  return JSON.parse(String(await fetchBytes(`${origin}/search.json?title=${title}`))).numFound > 0;
}
