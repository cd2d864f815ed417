import type { Book } from '../aggregate/library/library.js';
import type { Catalog } from '../catalog/catalog.js';
import type { Shelf } from '../shelves/shelf.js';
import type { Device } from '../users/device.js';
import type { Devices } from '../users/devices.js';
import type { Mailer } from './mailer.js';

/** Of a saved query, only so many of the newest books are looked at after each change. */
const NEWEST = 500;

/** Mails a device each book that joins one of its shelves after that shelf was named for it. */
export async function mailShelves(
  catalog: Catalog,
  device: Device,
  { mailer, devices }: { readonly mailer: Mailer; readonly devices: Devices },
): Promise<void> {
  // By shelf: what joined up to this time was there before.
  const starts = devices.recordsOf<number>(device, 'mail-since');
  const stored = await starts.all();
  const named = device.shelves ?? [];
  // A shelf that is named again later begins afresh.
  await starts.setMany(
    [...stored.keys()].flatMap((id) => (named.includes(id) ? [] : [[id, undefined] as const])),
  );

  for (const shelf of named.flatMap((id) => catalog.shelves.find(id) ?? [])) {
    const joined = joinings(catalog, shelf);
    const latest = joined.reduce((most, [, at]) => Math.max(most, at), catalog.clock.now() - 1);
    const since =
      stored.get(shelf.id) ?? (await starts.update(shelf.id, (first = latest) => first));
    const later = joined.filter(([, at]) => at > since).reverse();
    if (later.length === 0) continue;
    // By their present ids, as a book that was sent may have merged into another since.
    const mailed = [...(await mailer.mailedTo(device).all()).keys()];
    const sent = new Set(mailed.map((id) => catalog.library().idOf(id)));
    for (const [book] of later) if (!sent.has(book.id)) await mailer.sendOnce(book, device);
  }
}

/** The shelf's books, the last first, with when each joined it. An import sends nothing. */
function joinings({ shelves, statuses, library }: Catalog, shelf: Shelf): [Book, number][] {
  if (!shelf.query) {
    return [...shelves.shelved(shelf)].flatMap(([id, { at, imported }]) => {
      const book = imported ? undefined : library().book(id);
      return book ? [[book, at]] : [];
    });
  }
  const byStatus = /\bstatus:/i.test(shelf.query);
  return shelves
    .books(shelf, NEWEST)
    .map((book) => [
      book,
      Math.max(book.firstSeen, byStatus ? (statuses.of(book.id)?.at ?? 0) : 0),
    ]);
}
