import { setTimeout } from 'node:timers/promises';
import { curl, inTurns, megabytesPerSecond, ROUNDS } from '../support/load.js';
import {
  type Server,
  type Source,
  scratchDir,
  startServer,
  startSource,
} from '../support/processes.js';
import { fetchBytes, untilIndexed } from '../support/requests.js';
import { detailRow, type Row, row, time, whole } from '../support/table.js';
import { median, timed } from '../support/timing.js';

const BOOKS = 10_000;
/** Just within what the default `keep_limit` caches. */
const LARGE_BOOK_MIB = 128;
const GIGABIT = '112M';
const TURN = 3000;

async function serverKeeping(source: Source, keep: string): Promise<Server> {
  const server = await startServer(`${source.origin}/opds`, scratchDir(), {
    OPDS_FEED_0_KEEP: keep,
  });
  await untilIndexed(server);
  return server;
}

async function statusOf({
  origin,
}: Server): Promise<{ kept: number; keeping: { bytes: number; waiting: number } }> {
  return JSON.parse(String(await fetchBytes(`${origin}/api/status`))).sources[0];
}

export async function keptDownloadRows(csv: string | undefined): Promise<Row[]> {
  const source = await startSource(100, csv);
  await fetchBytes(`${source.origin}/books/size?${LARGE_BOOK_MIB}`);
  const [keeping, plain] = [
    await serverKeeping(source, 'used'),
    await serverKeeping(source, 'none'),
  ];
  const unread = new Map<string, string[]>();
  for (const { origin } of [keeping, plain]) {
    const feed = String(await fetchBytes(`${origin}/opds/source/bench/all`));
    unread.set(
      origin,
      [...feed.matchAll(/\/opds\/file\/[^"]+/g)].map(([path]) => origin + path),
    );
  }
  /** Each is another book, and starts when the last is on disk. */
  const ofNextBook = (measure: (url: string) => Promise<number>) => async (origin: string) => {
    const { bytes } = (await statusOf(keeping)).keeping;
    const speed = await measure(unread.get(origin)?.pop() ?? '');
    const latest = performance.now() + 60_000;
    while (origin === keeping.origin && (await statusOf(keeping)).keeping.bytes === bytes) {
      if (performance.now() > latest) throw new Error('The download was not kept.');
      await setTimeout(50);
    }
    return speed;
  };
  const overGigabit = async (url: string): Promise<number> =>
    Number(await curl('--limit-rate', GIGABIT, '-w', '%{speed_download}', url)) / 1e6;

  const before = keeping.memory().now;
  const [kept, unkept] = await inTurns(
    ofNextBook(megabytesPerSecond),
    keeping.origin,
    plain.origin,
  );
  const [keptOnLan, unkeptOnLan] = await inTurns(
    ofNextBook(overGigabit),
    keeping.origin,
    plain.origin,
  );
  const added = keeping.memory().peak - before;
  await Promise.all([keeping.stop(), plain.stop(), source.stop()]);
  const speeds = (ours: number, other: number): string =>
    `${whole(ours)} MB/s; not kept ${whole(other)} MB/s`;
  return [
    row(
      `A ${LARGE_BOOK_MIB} MiB download that is being kept`,
      speeds(kept, unkept),
      kept / unkept,
      ['≥', 0.8, '×'],
    ),
    detailRow(
      'The same at gigabit speed',
      speeds(keptOnLan, unkeptOnLan),
      keptOnLan / unkeptOnLan,
      '×',
    ),
    row('Memory added by those', `${whole(before)} MB before`, added, ['≤', 100, 'MB']),
  ];
}

/** The source holds back its files every other turn, which rests the mirror. A turn gives its mean. */
export async function mirroringRows(csv: string | undefined): Promise<Row[]> {
  const source = await startSource(BOOKS, csv);
  await fetchBytes(`${source.origin}/books/size?1`);
  const server = await serverKeeping(source, 'all');
  let offset = 0;
  const pageTime = async (): Promise<number> => {
    const times: number[] = [];
    for (const end = performance.now() + TURN; performance.now() < end; ) {
      offset = (offset + 61) % (BOOKS - 60);
      times.push(await timed(() => fetchBytes(`${server.origin}/opds/all?offset=${offset}`)));
    }
    return times.reduce((sum, each) => sum + each, 0) / times.length;
  };
  while ((await statusOf(server)).keeping.waiting === 0) await setTimeout(100);
  await pageTime();
  const before = (await statusOf(server)).keeping;
  const [mirroring, resting]: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    mirroring.push(await pageTime());
    await fetchBytes(`${source.origin}/books/hold`);
    resting.push(await pageTime());
    await fetchBytes(`${source.origin}/books/release`);
  }
  const { bytes, waiting } = (await statusOf(server)).keeping;
  await Promise.all([server.stop(), source.stop()]);
  if (waiting === 0 || bytes <= before.bytes)
    throw new Error('The mirror was not at work throughout.');
  const [busy, idle] = [median(mirroring), median(resting)];
  const measured = `${time(busy)}; otherwise ${time(idle)}; ${whole((bytes - before.bytes) / 1e6)} MB fetched meanwhile`;
  return [row('A page of All books while mirroring', measured, busy / idle, ['≤', 1.2, '×'])];
}
