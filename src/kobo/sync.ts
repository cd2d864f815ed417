import { closedLibrary } from '../aggregate/library/empty-library.js';
import type { Library } from '../aggregate/library/library.js';
import { LATE, SECOND, within } from '../base/clock.js';
import { RequestError } from '../base/request-error.js';
import { type Change, Changes, type PrepareFile } from './changes.js';
import type { Kobo } from './kobo.js';
import { heldAfter, type SyncPoint } from './records.js';
import { prepareFile } from './served-file.js';

export interface SyncPage {
  readonly items: readonly object[];
  /** The Kobo sends it back, which shows that it got this page. */
  readonly token: string;
  readonly hasMore: boolean;
}

/** A sync between two of its pages, so that a page costs the same however many books there are. */
interface Run extends Pick<Kobo, 'catalog' | 'device' | 'address'> {
  readonly library: Library;
  readonly revision: number;
  readonly changes: AsyncIterator<Change, undefined>;
  next?: Change;
  /** The number of its last page. */
  page: number;
}

const PAGE_SIZE = 100;
/** Some firmware is said to keep its token until a sync is over, and would get one page for ever. */
const MOST_REPEATS = 3;
/** How long a whole sync may wait for files to find places in. A Kobo gives up after 30 s. */
const WAIT_FOR_FILES = 3 * SECOND;
const NEVER_SYNCED: SyncPoint = { sent: 0, received: 0, repeats: 0, hasFinished: false };

/** By device. They go with the library that they were made of. */
const runs = new WeakMap<Library, Map<string, Run>>();

export async function syncPage(kobo: Kobo, token: string | undefined): Promise<SyncPage> {
  const { device, records } = kobo;
  const stored = await records.point.get('');
  const point = stored ?? NEVER_SYNCED;
  const received = pageIn(token, kobo, point);
  const isRepeat = received === point.received && received < point.sent;
  const repeats = isRepeat ? point.repeats + 1 : 0;

  const run = takeRun(kobo, received, point) ?? (await beginRun(kobo, received));
  const changes: Change[] = [];
  while (run.next && changes.length < PAGE_SIZE) {
    changes.push(run.next);
    run.next = (await run.changes.next()).value;
  }
  const hasMore = run.next !== undefined && repeats < MOST_REPEATS;
  run.page = changes.length > 0 ? Math.max(point.sent, received) + 1 : received;

  // An answer that nobody waits for must not overtake the one to the Kobo's next try.
  kobo.signal.throwIfAborted();
  await kobo.devices.unlessRevoked(device, async (transaction) => {
    if ((await transaction.get(records.point, ''))?.sent !== stored?.sent) {
      throw new RequestError(409, 'Another sync is under way. Give each Kobo its own address.');
    }
    for (const change of changes) change.record(transaction, run.page);
    const sent = Math.max(point.sent, run.page);
    const hasFinished = point.hasFinished || !run.next;
    transaction.set(records.point, '', { sent, received, repeats, hasFinished });
  });
  if (hasMore) runs.set(run.library, (runs.get(run.library) ?? new Map()).set(device.id, run));
  const items = changes.flatMap(({ item }) => item ?? []);
  return { items, token: `${device.id}.${run.page}`, hasMore };
}

/** The number of the last page that the Kobo has. */
function pageIn(token: string | undefined, { device }: Kobo, point: SyncPoint): number {
  const [, id, page] = /^(\w+)\.(\d{1,12})$/.exec(token ?? '') ?? [];
  if (id === device.id) return Number(page);
  // It is the store's, another server's, or lost. A Kobo that has synced still has its books.
  return point.hasFinished ? point.received : 0;
}

/** The run that this request goes on with, unless something has changed since its last page. */
function takeRun(
  { catalog, device, address }: Kobo,
  received: number,
  point: SyncPoint,
): Run | undefined {
  const byDevice = runs.get(catalog.library());
  const run = byDevice?.get(device.id);
  byDevice?.delete(device.id);
  const isSame = run?.catalog === catalog && run.device === device && run.address === address;
  const isNext = run?.page === received && received === point.sent;
  return isSame && isNext && run.revision === catalog.shelves.revision ? run : undefined;
}

async function beginRun(kobo: Kobo, received: number): Promise<Run> {
  const { catalog, device, address, records } = kobo;
  const [books, states, tags] = await Promise.all([
    heldAfter(received, records.books),
    heldAfter(received, records.states),
    heldAfter(received, records.tags),
  ]);
  let library: Library;
  // A reading list that lags behind the library would seem to have lost its books.
  do {
    library = catalog.library();
    await catalog.readingList.sync();
  } while (library !== catalog.library());
  // While a reader's new limits are worked out they see nothing, which isn't to empty their Kobo.
  if (library === closedLibrary) {
    throw new RequestError(503, 'The library is not ready. Try again in a moment.');
  }
  const { revision } = catalog.shelves;
  const changes = new Changes(kobo, { books, states, tags }, inTime(kobo))[Symbol.asyncIterator]();
  const { value: next } = await changes.next();
  return { catalog, device, address, library, revision, changes, next, page: received };
}

/** A book whose file is late or fails gets its percentage now, and its span at a later sync. */
function inTime(kobo: Kobo): PrepareFile {
  const { clock } = kobo.catalog;
  let left = WAIT_FOR_FILES;
  return async (id, book) => {
    if (left <= 0) return undefined;
    const started = clock.now();
    const file = await within(
      clock,
      left,
      prepareFile(kobo, id, book).catch(() => undefined),
    );
    left -= clock.now() - started;
    return file === LATE ? undefined : file;
  };
}
