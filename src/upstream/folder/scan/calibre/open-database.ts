import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MINUTE } from '../../../../base/clock.js';
import type { RawPath } from '../../disk/raw-path.js';
import { FlawError } from '../../flaw.js';
import type { Workers } from '../../work/workers.js';
import { type CalibreBook, readBooks } from './read-books.js';

const LONGEST_COPY = 5 * MINUTE;

export interface DatabaseParts {
  readonly root: string;
  readonly workers: Workers;
  /** Where the copy lies while it is read. Without it, that is the system's temporary folder. */
  readonly scratchDir?: string;
}

/** The books in a `metadata.db`, read from a copy of it. What is wrong with it is a `FlawError`. */
export async function* booksInDatabase(
  path: RawPath,
  { root, workers, scratchDir }: DatabaseParts,
): AsyncGenerator<CalibreBook> {
  const dir = await emptyFolder(scratchDir).catch(({ code }: NodeJS.ErrnoException) => {
    throw new FlawError('unreadable', `can't be copied into the data folder (${code})`);
  });
  try {
    const copy = join(dir, 'metadata.db');
    await workers.run('copyDatabase', { root, path, to: copy }, LONGEST_COPY);
    yield* booksInCopy(copy);
  } finally {
    await rm(dir, { recursive: true, force: true }).catch(() => {});
  }
}

async function emptyFolder(dir: string | undefined): Promise<string> {
  if (!dir) return mkdtemp(join(tmpdir(), 'opds-calibre-'));
  // A run that was killed has left its copy there.
  await rm(dir, { recursive: true, force: true });
  await mkdir(dir, { recursive: true });
  return dir;
}

async function* booksInCopy(file: string): AsyncGenerator<CalibreBook> {
  const { connect } = await import('../../../../store/sqlite/sqlite-connection.js');
  try {
    // For writing, so that SQLite can undo a change that was under way when it was copied.
    const database = await connect(file, 'write');
    try {
      yield* readBooks(database);
    } finally {
      await database.close();
    }
  } catch (error) {
    const isForeign = /no such (table|column)/.test((error as Error).message);
    throw new FlawError('broken', isForeign ? "is empty, or isn't Calibre's" : 'is damaged');
  }
}
