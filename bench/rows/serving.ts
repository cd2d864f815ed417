import { request } from 'undici';
import { curl, inTurns, megabytesPerSecond, ROUNDS, requestsPerSecond } from '../support/load.js';
import type { Server, Source } from '../support/processes.js';
import { fetchBytes, latencies } from '../support/requests.js';
import { type Row, row, time, whole } from '../support/table.js';
import { median } from '../support/timing.js';

const FRESH_PAGES = 600;
const CACHED_PAGES = 2000;

export async function cachedPageRows(server: Server, source: Source): Promise<Row[]> {
  const url = `${server.origin}/opds/source/bench/all`;
  const bytes = await fetchBytes(url);
  await (await request(`${source.origin}/bare`, { method: 'PUT', body: bytes })).body.dump();
  const [ours, bare] = await inTurns(requestsPerSecond, url, `${source.origin}/bare`);
  const measured = `${whole(ours)}/s; bare node:http ${whole(bare)}/s`;
  return [
    row(`A cached page of ${whole(bytes.length / 1000)} KB`, measured, ours / bare, [
      '≥',
      0.25,
      '%',
    ]),
  ];
}

export async function freshPageRows(server: Server, books: number): Promise<Row[]> {
  const rows: Row[] = [];
  const lists = { "a source's page": '/opds/source/bench/all', 'a page of All books': '/opds/all' };
  for (const [name, path] of Object.entries(lists)) {
    const url = server.origin + path;
    const step = Math.floor(books / FRESH_PAGES);
    // Early and late offsets take turns, and no two pages share an entry.
    const offsets = Array.from({ length: FRESH_PAGES }, (_, at) =>
      at % 2 ? books - 60 - (at * step) / 2 : 60 + (at * step) / 2,
    );
    const times: number[] = [];
    const cachedTimes: number[] = [];
    while (offsets.length > 0) {
      const turn = offsets.splice(0, FRESH_PAGES / ROUNDS);
      times.push(...(await latencies(turn.map((at) => `${url}?offset=${Math.floor(at)}`))));
      cachedTimes.push(...(await latencies(Array<string>(CACHED_PAGES / ROUNDS).fill(url))));
    }
    const cached = median(cachedTimes);
    const [early, late] = [0, 1].map((half) =>
      time(median(times.filter((_, at) => at % 2 === half))),
    );
    const measured = `${early} in the first half, ${late} in the second; cached ${time(cached)}`;
    rows.push(
      row(`Never rendered before: ${name}`, measured, median(times) / cached, ['≤', 20, '×']),
    );
  }
  return rows;
}

export async function downloadRows(server: Server, source: Source): Promise<Row[]> {
  const root = String(await fetchBytes(`${server.origin}/opds/source/bench/`));
  const url = server.origin + /href="(\/opds\/file\/[^"]+)"/.exec(root)?.[1];

  const before = server.memory().now;
  let peak = before;
  const watch = setInterval(() => {
    peak = Math.max(peak, server.memory().now);
  }, 50);
  const [ours, direct] = await inTurns(megabytesPerSecond, url, `${source.origin}/large.epub`);
  const timedOut = 28;
  await curl('--limit-rate', '5M', '--max-time', '5', url).catch((error) => {
    if (error.code !== timedOut) throw error;
  });
  clearInterval(watch);
  return [
    row(
      'A 1 GiB download',
      `${whole(ours)} MB/s; straight from the source ${whole(direct)} MB/s`,
      ours / direct,
      ['≥', 0.3, '%'],
    ),
    row('Memory added by those and by a slow reader', `${whole(before)} MB before`, peak - before, [
      '≤',
      100,
      'MB',
    ]),
  ];
}
