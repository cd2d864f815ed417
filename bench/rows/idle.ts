import { setTimeout } from 'node:timers/promises';
import { type Server, startServer, startSource } from '../support/processes.js';
import { fetchBytes, untilIndexed } from '../support/requests.js';
import { type Row, row, whole } from '../support/table.js';

const BOOKS = 5000;
/** V8 gives back what a burst of work took after up to 100 seconds of quiet. */
const REST_MS = 130_000;
const VISIT = ['/opds', '/opds/all', '/opds/source/bench/all', '/opds/search?q=the'];

/** A small library with no optional feature, some time after a reader's visit. */
export async function idleRows(csv: string | undefined): Promise<Row[]> {
  const source = await startSource(BOOKS, csv);
  const url = `${source.origin}/opds`;
  const earlier = await visited(await startServer(url));
  await earlier.stop();
  const restarted = await visited(await startServer(url, earlier.dir));
  const crawled = await visited(await startServer(url));
  await setTimeout(REST_MS);
  const rows = [idleRow('after a restart', restarted), idleRow('after its first crawl', crawled)];
  await Promise.all([restarted.stop(), crawled.stop(), source.stop()]);
  return rows;
}

async function visited(server: Server): Promise<Server> {
  await untilIndexed(server);
  for (const path of VISIT) await fetchBytes(server.origin + path);
  return server;
}

function idleRow(when: string, server: Server): Row {
  const { now, peak } = server.memory();
  const work = `Idle with ${whole(BOOKS)} books, ${when}`;
  return row(work, `the peak was ${whole(peak)} MB`, now, ['≤', 115, 'MB']);
}
