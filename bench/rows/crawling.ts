import { type Server, type Source, startServer, timeParseOnly } from '../support/processes.js';
import { fetchBytes, fetchPatiently, slowestDuring, untilIndexed } from '../support/requests.js';
import { detailRow, type Row, row, time, whole } from '../support/table.js';
import { timed } from '../support/timing.js';

export interface Crawl {
  readonly server: Server;
  readonly books: number;
  readonly ms: number;
  readonly slowestRequest: number;
  readonly peakMemory: number;
}

const probesOf = ({ origin }: Server): string[] =>
  ['/opds', '/opds/all', '/search.json?q=the', '/api/status'].map((path) => origin + path);

/** From the moment that the server listens until its books can be found. */
export async function firstCrawl(source: Source): Promise<Crawl> {
  const server = await startServer(`${source.origin}/opds`);
  const indexed = untilIndexed(server);
  const duration = timed(() => indexed);
  const slowestRequest = await slowestDuring(indexed, probesOf(server));
  return {
    server,
    slowestRequest,
    books: await indexed,
    ms: await duration,
    peakMemory: server.memory().peak,
  };
}

export async function crawlRows(source: Source, crawl: Crawl): Promise<Row[]> {
  const { server, ms, books } = crawl;
  const baseline = await timeParseOnly(`${source.origin}/opds/all`);
  const builds = (): number => server.log.filter(({ msg }) => msg === 'Library indexed').length;
  const buildsBefore = builds();
  const repoll = await timed(() => fetchBytes(`${server.origin}/opds/refresh`, 'POST'));
  const reindexed = buildsBefore === 0 || builds() > buildsBefore;
  const repollRow = row(
    'Repoll with nothing changed',
    `${time(repoll)}, ${reindexed ? '' : 'not '}indexed again`,
    repoll / ms,
    ['≤', 0.2, '%'],
  );
  return [
    row(
      `Crawl, store and index ${whole(books)} books`,
      `${time(ms)}; fetching and parsing ${time(baseline)}`,
      ms / baseline,
      ['≤', 2, '×'],
    ),
    row(
      'Peak memory of that crawl',
      `store ${whole(server.storeMegabytes())} MB`,
      crawl.peakMemory,
      ['≤', 400, 'MB'],
    ),
    row(
      'Slowest request during that crawl',
      time(crawl.slowestRequest),
      crawl.slowestRequest / ms,
      ['≤', 0.02, '%'],
    ),
    { ...repollRow, met: repollRow.met && !reindexed },
    await rebuildRow(source, server),
  ];
}

/** The old index serves until the new one is whole, so this is what to size a server by. */
export async function rebuildRow(source: Source, server: Server): Promise<Row> {
  await fetchBytes(`${source.origin}/change`);
  const ms = await timed(() => fetchBytes(`${server.origin}/opds/refresh`, 'POST'));
  return detailRow('Peak memory of a repoll with a change', time(ms), server.memory().peak, 'MB');
}

/** Counts from the start of the process. */
export async function restart(
  source: Source,
  crawl: Crawl,
): Promise<{ server: Server; rows: Row[] }> {
  await crawl.server.stop();
  const started = performance.now();
  const server = await startServer(`${source.origin}/opds`, crawl.server.dir);
  await fetchBytes(`${server.origin}/opds/source/bench/all`);
  const browsable = performance.now() - started;
  await untilIndexed(server);
  const searchable = performance.now() - started;
  const measured = `${time(searchable)}; browsing after ${time(browsable)}`;
  return {
    server,
    rows: [row('Restart until searchable', measured, searchable / crawl.ms, ['≤', 0.15, '%'])],
  };
}

export async function largeFeedRows(server: Server): Promise<Row[]> {
  const parsed = timed(() => fetchPatiently(`${server.origin}/opds/source/bench/large`));
  const slowest = await slowestDuring(parsed, probesOf(server));
  const measured = `${time(slowest)} of ${time(await parsed)}`;
  return [
    row('Slowest request while a 30 MB feed is parsed', measured, slowest / (await parsed), [
      '≤',
      0.1,
      '%',
    ]),
  ];
}
