// Usage: npm run bench -- [--million] [--csv FILE] [--only PART,…]
// Parts: crawl, pages, download, keep, changes, shelves, corrections, readers, peer, slow, idle, household, folder, calibre, search
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { changeRows } from './rows/changes.js';
import { correctionRows } from './rows/correcting.js';
import {
  type Crawl,
  crawlRows,
  firstCrawl,
  largeFeedRows,
  rebuildRow,
  restart,
} from './rows/crawling.js';
import { ebookMetaRows, largeFileRows, scanRows } from './rows/folder.js';
import { householdRows } from './rows/household.js';
import { idleRows } from './rows/idle.js';
import { keptDownloadRows, mirroringRows } from './rows/keeping.js';
import { manyReadersRows } from './rows/many-readers.js';
import { peerRows } from './rows/peer.js';
import { calibreRows, inProcessRows, medianTitleSearch } from './rows/searching.js';
import { cachedPageRows, downloadRows, freshPageRows } from './rows/serving.js';
import { shelvingRows } from './rows/shelving.js';
import { slowSourceRows } from './rows/slow-source.js';
import { type Source, startSource } from './support/processes.js';
import { seedBooks, stockOf } from './support/shelf-stock.js';
import { printHeader, printRows, type Row, row, time, whole } from './support/table.js';

const BOOKS = 100_000;
const MILLION = 1_000_000;

const { values } = parseArgs({
  options: { million: { type: 'boolean' }, csv: { type: 'string' }, only: { type: 'string' } },
});
const csv = values.csv && resolve(process.env.INIT_CWD ?? '', values.csv);
const stock = stockOf(seedBooks(csv));
const isChosen = (part: string): boolean => values.only?.split(',').includes(part) ?? true;

async function part(name: string, rows: () => Promise<Row[]>, program?: string): Promise<void> {
  if (!isChosen(name)) return;
  if (program && !isInstalled(program)) console.error(`Skipping the rows that need ${program}.`);
  else printRows(await rows());
}

function isInstalled(program: string): boolean {
  try {
    return execFileSync('sh', ['-c', `command -v ${program}`]).length > 0;
  } catch {
    return false;
  }
}

async function millionRows(small: Crawl, smallSearch: number): Promise<Row[]> {
  const source = await startSource(MILLION, csv);
  const { server, ms, books } = await firstCrawl(source);
  const search = await medianTitleSearch(server, stock, MILLION);
  const { peak } = server.memory();
  const sizes = `store ${whole(server.storeMegabytes())} MB`;
  const rebuild = await rebuildRow(source, server);
  await Promise.all([server.stop(), source.stop()]);
  return [
    row(
      `Crawl of ${whole(books)} books`,
      `${time(ms)}; ${whole(BOOKS)} took ${time(small.ms)}`,
      ms / small.ms,
      ['≤', 12, '×'],
    ),
    row(
      'Title search over HTTP in those',
      `${time(search)}; in ${whole(BOOKS)} ${time(smallSearch)}`,
      search / smallSearch,
      ['≤', 3, '×'],
    ),
    row('Peak memory with those', sizes, peak, ['≤', 1200, 'MB']),
    rebuild,
  ];
}

/** These parts share one crawled server. */
async function crawledServerParts(): Promise<void> {
  const source = await startSource(BOOKS, csv);
  const crawl = await firstCrawl(source);
  await part('crawl', () => crawlRows(source, crawl));
  const { server, rows: restartRows } = await restart(source, crawl);
  await part('crawl', async () => restartRows);
  await part('pages', () => freshPageRows(server, crawl.books));
  await part('pages', () => cachedPageRows(server, source), 'wrk');
  const titleSearch = await medianTitleSearch(server, stock, BOOKS);
  await part('download', () => downloadRows(server, source), 'curl');
  await part('crawl', () => largeFeedRows(server));
  await Promise.all([server.stop(), source.stop()]);
  if (values.million) await part('crawl', () => millionRows(crawl, titleSearch));
}

async function withSource(rows: (source: Source) => Promise<Row[]>): Promise<Row[]> {
  const source = await startSource(BOOKS, csv);
  return rows(source).finally(source.stop);
}

async function besidePeer(): Promise<Row[]> {
  const peer = process.env.OPDS_BENCH_PEER;
  if (peer) return withSource((source) => peerRows(peer, source, BOOKS));
  console.error('Skipping the rows that need the Go server. OPDS_BENCH_PEER names its executable.');
  return [];
}

console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${csv ? 'real' : 'made-up'} titles\n`,
);
printHeader();
await part('peer', besidePeer, 'wrk');
if (['crawl', 'pages', 'download'].some(isChosen)) await crawledServerParts();
await part('keep', () => keptDownloadRows(csv), 'curl');
await part('keep', () => mirroringRows(csv));
await part('changes', () => withSource(changeRows));
await part('corrections', () => withSource(correctionRows));
await part('readers', () => withSource(manyReadersRows));
await part('shelves', () => withSource(shelvingRows));
await part('slow', () => slowSourceRows(csv));
await part('idle', () => idleRows(csv));
await part('household', () => householdRows(stock, BOOKS, csv));
await part('folder', ebookMetaRows, 'ebook-meta');
await part('folder', () => scanRows());
await part('folder', largeFileRows);
await part('calibre', () => calibreRows(stock), 'calibre-server');
await part('search', () => inProcessRows(stock, BOOKS));
if (values.million) await part('search', () => inProcessRows(stock, MILLION));
