import { closeSync, constants, createWriteStream, openSync, readSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { fileChanged } from '../flaw.js';
import { openIfPresent } from './open-inside.js';
import { onDisk, type RawPath } from './raw-path.js';
import { stampOf } from './stamp.js';

/** SQLite keeps unfinished and recent changes in files beside the database. */
const ENDINGS = ['', '-journal', '-wal'];
const CHANGE_COUNTER = { at: 24, length: 4 };
const MOST_TRIES = 3;

/**
 * Differs after every change. Size and date alone won't do, since a share may go on showing the old
 * ones for as long as Calibre has the file open.
 */
export function databaseVersion(root: Buffer, path: RawPath): string {
  const stamps = ENDINGS.map((ending) => {
    const stats = statSync(onDisk(root, path + ending), { throwIfNoEntry: false });
    return stats && stampOf(stats);
  });
  const counter = Buffer.alloc(CHANGE_COUNTER.length);
  const descriptor = openSync(onDisk(root, path), constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    readSync(descriptor, counter, 0, counter.length, CHANGE_COUNTER.at);
  } finally {
    closeSync(descriptor);
  }
  return [...stamps, counter.toString('hex')].join();
}

/**
 * SQLite is only ever given a copy. On the original it would take locks, which hold Calibre up and
 * fail on many shares, and it may leave files in the library.
 */
export async function copyDatabase(root: Buffer, path: RawPath, to: string): Promise<void> {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const before = databaseVersion(root, path);
    for (const ending of ENDINGS) {
      const file = await openIfPresent(root, path + ending);
      if (file) await pipeline(file.handle.createReadStream(), createWriteStream(to + ending));
      else await rm(to + ending, { force: true });
    }
    if (databaseVersion(root, path) === before) return;
  }
  throw fileChanged();
}
