import { execFile } from 'node:child_process';
import { readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { folderOfBooks, LONG_AGO, largeFiles, novel } from '../support/book-folders.js';
import { type Server, scratchDir, startServer } from '../support/processes.js';
import { fetchBytes, fetchPatiently, slowestDuring, untilIndexed } from '../support/requests.js';
import { detailRow, type Row, row, time, whole } from '../support/table.js';
import { timed } from '../support/timing.js';

const FILES = 30_000;
const CHECK_NEW_MS = 2000;
/** A Kobo Clara's, so that every page is scaled. */
const SCREEN_WIDTH = 1072;

function serve(root: string, dir = scratchDir()): Promise<Server> {
  const folder = { OPDS_FEED_0_URL: '', OPDS_FEED_0_PATH: root };
  return startServer('', dir, { ...folder, OPDS_POLLING_CHECK_NEW: `${CHECK_NEW_MS}ms` });
}

/** From listening until all books can be found. */
async function firstScan(root: string): Promise<{ server: Server; ms: number; slowest: number }> {
  const server = await serve(root);
  const scanning = timed(() => untilIndexed(server));
  const slowest = await slowestDuring(scanning, [`${server.origin}/healthz`]);
  return { server, ms: await scanning, slowest };
}

const filesIn = (root: string): string[] =>
  readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));

/** On the sample books if they are at hand, else on made-up ones of the same formats. */
export async function ebookMetaRows(): Promise<Row[]> {
  const material = process.env.OPDS_TEST_MATERIAL;
  const root = material ? join(material, 'data/books') : folderOfBooks(60);
  const files = filesIn(root);
  const theirs = await timed(async () => {
    for (const file of files) await promisify(execFile)('ebook-meta', [file]).catch(() => {});
  });
  const { server, ms } = await firstScan(root);
  await server.stop();
  const work = `First scan of ${files.length} ${material ? 'real' : 'made-up'} files, against ebook-meta`;
  const measured = `${time(ms / files.length)} a file; ebook-meta ${time(theirs / files.length)}`;
  return [row(work, measured, theirs / ms, ['≥', 10, '×'])];
}

export async function scanRows(count = FILES): Promise<Row[]> {
  const smallRoot = folderOfBooks(count / 10);
  const small = await firstScan(smallRoot);
  const smallArrival = await arrivalRow(small.server, smallRoot, count / 10);
  await small.server.stop();
  const root = folderOfBooks(count);
  const files = filesIn(root);
  const first = await firstScan(root);
  const { peak } = first.server.memory();
  if (takeOpened(files) < count) throw new Error('The scratch folder keeps no access times.');

  const rescan = (server: Server): Promise<number> =>
    timed(() => fetchBytes(`${server.origin}/opds/refresh`, 'POST'));
  const again = await rescan(first.server);
  await first.server.stop();
  const server = await serve(root, first.server.dir);
  await untilIndexed(server);
  const afterRestart = await rescan(server);
  const opened = takeOpened(files);
  const arrival = await arrivalRow(server, root, count);
  await server.stop();
  rmSync(root, { recursive: true });

  const sizes = `${time(first.ms)}; ${whole(count / 10)} took ${time(small.ms)}`;
  return [
    row(`First scan of ${whole(count)} files`, sizes, first.ms / small.ms, ['≤', 12, '×']),
    detailRow('Peak memory in it', `slowest answer ${time(first.slowest)}`, peak, 'MB'),
    row('Rescan of those, unchanged', time(again), again / first.ms, ['≤', 0.05, '%']),
    row('The same after a restart', time(afterRestart), afterRestart / first.ms, ['≤', 0.05, '%']),
    row('Files that the two opened', whole(opened), opened / count, ['≤', 0, '%']),
    smallArrival,
    arrival,
  ];
}

/** Counts the files that were read since their access time was last set back, and sets it back. */
function takeOpened(files: readonly string[]): number {
  const opened = files.filter((file) => statSync(file).atime > LONG_AGO);
  for (const file of opened) utimesSync(file, LONG_AGO, LONG_AGO);
  return opened.length;
}

async function arrivalRow({ origin }: Server, root: string, files: number): Promise<Row> {
  writeFileSync(join(root, 'arrival.epub'), novel('Just Arrived', 'Ann Lee'));
  await setTimeout(CHECK_NEW_MS);
  let feed = '';
  const ms = await timed(async () => {
    feed = String(await fetchBytes(`${origin}/opds/new`));
  });
  const met = feed.includes('Just Arrived');
  const work = `A file dropped among ${whole(files)} is in New at the next visit`;
  return {
    work,
    measured: `the visit took ${time(ms)}`,
    ratio: met ? 'yes' : 'no',
    target: 'yes',
    met,
  };
}

/** Each is scanned, shown as a thumbnail and a cover, streamed to its end and downloaded. */
export async function largeFileRows(): Promise<Row[]> {
  const idle = await firstScan(folderOfBooks(1));
  const { peak: without } = idle.server.memory();
  await idle.server.stop();
  const rows: Row[] = [];
  for await (const { kind, root } of largeFiles()) {
    const { server } = await firstScan(root);
    const ms = await timed(() => useAllLinks(server));
    const { peak } = server.memory();
    await server.stop();
    rmSync(root, { recursive: true });
    const measured = `peak ${whole(peak)} MB; ${whole(without)} MB without it; ${time(ms)}`;
    rows.push(row(`Memory for a 300 MB ${kind}`, measured, peak - without, ['≤', 150, 'MB']));
  }
  return rows;
}

async function useAllLinks({ origin }: Server): Promise<void> {
  const feed = String(await fetchBytes(`${origin}/opds/all`));
  const hrefs = [...feed.matchAll(/href="([^"]*\/opds\/(?:cover|get|stream)\/[^"]*)"/g)];
  if (hrefs.length < 3) throw new Error('The large file was not read.');
  const pages = Number(/pse:count="(\d+)"/.exec(feed)?.[1]);
  for (const [, href = ''] of hrefs) {
    const url = href.replaceAll('&amp;', '&').replace('{maxWidth}', String(SCREEN_WIDTH));
    for (let page = 0; page < (url.includes('{') ? pages : 1); page++) {
      await fetchPatiently(new URL(url.replace('{pageNumber}', String(page)), origin).href);
    }
  }
}
