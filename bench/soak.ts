// Mixed traffic against the built server, to see that nothing grows or fails.
// Usage: npm run bench:soak -- [minutes]
import { setTimeout } from 'node:timers/promises';
import { folderOfBooks } from './support/book-folders.js';
import { scratchDir, startServer, startSource } from './support/processes.js';
import { fetchBytes } from './support/requests.js';
import { seedBooks, stockOf } from './support/shelf-stock.js';
import { activitiesIn, USERS } from './support/soak-activities.js';
import { changesIn } from './support/soak-changes.js';
import { whole } from './support/table.js';
import { median } from './support/timing.js';

const FILES = 500;
const BOOKS = 20_000;
/** Many, because the sockets in use differ by a third from one moment to the next. */
const SAMPLES = 600;
/** How much higher the last quarter of the run may stand than the second. */
const LEVEL = 1.1;

const duration = Number(process.argv[2] ?? 10) * 60_000;
const stock = stockOf(seedBooks(undefined));
const source = await startSource(BOOKS, undefined);
await fetchBytes(`${source.origin}/shifting/stock`);
const folder = folderOfBooks(FILES);
const users = USERS.flatMap((user, at) =>
  Object.entries(user).map(([key, value]) => [`OPDS_USER_${at}_${key}`, value]),
);
const server = await startServer(`${source.origin}/opds`, scratchDir(), {
  OPDS_POLLING_CHECK_NEW: '2s',
  // Small enough that kept files are evicted all the time.
  OPDS_STORAGE_KEEP_LIMIT: '200MB',
  OPDS_FEED_1_NAME: 'Shifting',
  OPDS_FEED_1_URL: `${source.origin}/shifting/opds`,
  OPDS_FEED_2_NAME: 'Folder',
  OPDS_FEED_2_PATH: folder,
  ...Object.fromEntries(users),
});
await fetchBytes(`${server.origin}/opds/refresh`, 'POST');
const household = { server, source, folder, stock, books: BOOKS };
const activities = { ...activitiesIn(household), ...(await changesIn(household)) };

const end = performance.now() + duration;
const errors: string[] = [];
const counts = Object.entries(activities).map(async ([name, { pause, act }]) => {
  let count = 0;
  for (; performance.now() < end; count++) {
    await act(count).catch((error: Error) => errors.push(`${name}: ${error.message}`));
    await setTimeout(pause);
  }
  return `${whole(count)} × ${name}`;
});

const series: Record<string, number[]> = {
  'Memory (MB)': [],
  'Sockets and files': [],
  'Store (MB)': [],
};
for (let sample = 0; sample < SAMPLES; sample++) {
  await setTimeout(duration / SAMPLES);
  const now = [server.memory().now, server.sockets(), server.storeMegabytes()];
  for (const [at, values] of Object.values(series).entries()) values.push(now[at] ?? 0);
}

console.log((await Promise.all(counts)).join(', '));
errors.push(...server.log.filter(({ level }) => level !== 'info').map(({ msg }) => `log: ${msg}`));
await Promise.all([server.stop(), source.stop()]);
for (const [name, values] of Object.entries(series)) {
  const [early, late] = [
    median(values.slice(SAMPLES / 4, SAMPLES / 2)),
    median(values.slice(-SAMPLES / 4)),
  ];
  console.log(
    `${name}: ${whole(early)} in the second quarter, ${whole(late)} in the last, ${whole(Math.max(...values))} at most`,
  );
  if (late > early * LEVEL) errors.push(`${name} grew`);
}
console.log(
  errors.length > 0
    ? `${errors.length} errors:\n${[...new Set(errors)].slice(0, 20).join('\n')}`
    : 'No errors.',
);
process.exitCode = errors.length > 0 ? 1 : 0;
