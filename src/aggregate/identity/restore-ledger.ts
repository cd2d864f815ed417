import { inSlices } from '../../base/slicing/in-slices.js';
import { FingerprintIndex } from '../../base/typed-lists/fingerprint-index.js';
import { FingerprintMap } from '../../base/typed-lists/fingerprint-map.js';
import { type LockContext, waitForLock } from '../../store/wait-for-lock.js';
import { spellId } from './book-id.js';
import { Ledger, type LedgerChunk, ROWS_PER_CHUNK } from './ledger.js';
import { pairHash } from './recognise-books.js';

/**
 * Adds to the stored ledger whatever only this one still knows, and gives the result. Other
 * replicas may have done so already, or have written new books where the lost ones stood.
 */
export async function restoreLedger(known: Ledger, context: LockContext): Promise<Ledger> {
  const lock = await waitForLock('ledger', context);
  try {
    const stored = new Ledger(context.store);
    await stored.catchUp();
    const append = async <F extends 'books' | 'copies' | 'merges'>(
      field: F,
      rows: LedgerChunk[F],
    ): Promise<void> => {
      for (let at = 0; at < rows.length; at += ROWS_PER_CHUNK) {
        const some = rows.slice(at, at + ROWS_PER_CHUNK);
        await stored.append({ books: [], copies: [], merges: [], [field]: some }, lock);
      }
    };
    await append('books', await lostBooks(known, stored));
    const { copies, merges } = await lostRows(known, stored);
    await append('merges', merges);
    await append('copies', copies);
    return stored;
  } finally {
    await lock.release();
  }
}

async function lostBooks(known: Ledger, stored: Ledger): Promise<LedgerChunk['books']> {
  const lost: number[] = [];
  await inSlices(known.ids.length, (record) => {
    if (stored.recordOf(known.ids.at(record)) === undefined) lost.push(record);
  });
  // Oldest first, so that a first crawl's books keep their order too.
  return lost
    .sort((a, b) => known.dates.at(a) - known.dates.at(b))
    .map((record) => [
      spellId(known.ids.at(record)),
      known.firstSeen.at(record),
      known.fileNames.at(record),
    ]);
}

/** Once `stored` has all the books. */
async function lostRows(known: Ledger, stored: Ledger): Promise<Omit<LedgerChunk, 'books'>> {
  const renumbered = (record: number): number => stored.recordOf(known.ids.at(record)) ?? 0;
  const copies: LedgerChunk['copies'] = [];
  const merges = new Map<number, number>();
  const join = (...records: number[]): void => {
    const [newer, older] = [Math.max(...records), Math.min(...records)];
    if (newer !== older && !stored.mergedInto.has(newer)) merges.set(newer, older);
  };
  for (const [record, into] of known.mergedInto) join(renumbered(record), renumbered(into));

  // Another replica may have taken a lost book for a new one.
  const isStranger = (record: number): boolean =>
    known.recordOf(stored.ids.at(record)) === undefined;
  const strangers = new FingerprintMap();
  await inSlices(stored.copyBooks.length, (row) => {
    const record = stored.copyBooks.at(row);
    if (isStranger(record)) strangers.add(stored.nameHashes.at(row), record);
  });

  const [mine, theirs] = [await rowsByHashes(known), await rowsByHashes(stored)];
  await inSlices(mine.keys.length, (row) => {
    const hashes = mine.keys[row] ?? 0;
    if (mine.latest(hashes) !== row) return;
    const record = renumbered(known.copyBooks.at(row));
    const rival = theirs.latest(hashes);
    const rivalRecord = rival < 0 ? undefined : stored.copyBooks.at(rival);
    if (rivalRecord === record) return;
    const stranger = strangers.get(known.nameHashes.at(row));
    if (stranger !== undefined) join(record, stranger);
    if (rivalRecord === undefined || !isStranger(rivalRecord)) {
      const signs = [known.signs.files.at(row), known.signs.identifiers.at(row)];
      copies.push([known.idHashes.at(row), known.nameHashes.at(row), record, ...signs]);
    }
  });
  return { copies, merges: [...merges] };
}

async function rowsByHashes({ idHashes, nameHashes }: Ledger): Promise<FingerprintIndex> {
  const rows = new FingerprintIndex(new Float64Array(idHashes.length));
  await inSlices(idHashes.length, (row) => {
    rows.add(row, pairHash(idHashes.at(row), nameHashes.at(row)));
  });
  return rows;
}
