import { inTurns, megabytesPerSecond, requestsPerSecond } from '../support/load.js';
import { type Peer, startPeer } from '../support/peer.js';
import { type Source, startServer } from '../support/processes.js';
import { fetchBytes, latencies, untilIndexed } from '../support/requests.js';
import { type Row, row, time, whole } from '../support/table.js';
import { median, timed } from '../support/timing.js';

const LISTING = '/opds/source/bench/all';
const PAGE = 50;
const FRESH_PAGES_PER_TURN = 120;

/** Ours beside the Go server, on the same source. The one rests while the other is measured. */
export async function peerRows(executable: string, source: Source, books: number): Promise<Row[]> {
  const url = `${source.origin}/opds`;
  const peer = await startPeer(executable, url);
  const theirLoad = await timed(() => fullPage(`${peer.origin}${LISTING}?offset=${books - PAGE}`));
  const theirPeak = peer.memory().peak;
  const server = await startServer(url);
  const ourCrawl = await timed(() => untilIndexed(server));
  const ourPeak = server.memory().peak;

  const beside = (ours: number, theirs: number, spell: (value: number) => string) =>
    [`${spell(ours)}; the peer ${spell(theirs)}`, ours / theirs] as const;
  const fresh = async (path: string) =>
    beside(
      ...(await inTurns(freshPages(books), server.origin + path, peer.origin + LISTING)),
      time,
    );
  const perSecond = (unit: string) => (rate: number) => `${whole(rate)}${unit}/s`;
  const megabytes = (size: number): string => `${whole(size)} MB`;

  const rows = [
    row('First crawl, until searchable', ...beside(ourCrawl, theirLoad, time), ['≤', 2.5, '×']),
    row('Peak memory of that crawl', ...beside(ourPeak, theirPeak, megabytes), ['≤', 1, '×']),
    row("A source's page of 50, never rendered", ...(await fresh(LISTING)), ['≤', 3, '×']),
    row('A page of All books, never rendered', ...(await fresh('/opds/all')), ['≤', 3, '×']),
  ];
  const cached = await inTurns(requestsPerSecond, server.origin + LISTING, peer.origin + LISTING);
  const download = await inTurns(
    megabytesPerSecond,
    await largeFile(server),
    await largeFile(peer),
  );
  rows.push(
    row('A cached page', ...beside(...cached, perSecond('')), ['≥', 6, '×']),
    row('A 1 GiB download', ...beside(...download, perSecond(' MB')), ['≥', 0.85, '×']),
    row(
      'Peak memory after all of these',
      ...beside(server.memory().peak, peer.memory().peak, megabytes),
      ['≤', 1, '×'],
    ),
  );
  await Promise.all([server.stop(), peer.stop()]);
  return rows;
}

async function fullPage(url: string): Promise<void> {
  const entries = String(await fetchBytes(url)).match(/<entry[\s>]/g)?.length;
  if (entries !== PAGE) throw new Error(`${url} has ${entries} entries.`);
}

/** The median time of pages that this list has not been asked for. No two share an entry. */
function freshPages(books: number): (list: string) => Promise<number> {
  const asked = new Map<string, number>();
  const places = Math.floor(books / (2 * PAGE)) - 1;
  return async (list) => {
    const from = asked.get(list) ?? 0;
    asked.set(list, from + FRESH_PAGES_PER_TURN);
    // A prime stride, so that no page follows the one before it.
    const urls = Array.from(
      { length: FRESH_PAGES_PER_TURN },
      (_, at) => `${list}?offset=${(((from + at) * 7919) % places) * 2 * PAGE + PAGE + 7}`,
    );
    const times = await latencies(urls);
    await fullPage(urls[0] ?? '');
    return median(times);
  };
}

async function largeFile({ origin }: Peer): Promise<string> {
  const root = String(await fetchBytes(`${origin}/opds/source/bench/`));
  return origin + /href="(\/opds\/(?:file|download)\/[^"]+)"/.exec(root)?.[1];
}
