import { realpathSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { digest } from '../../../base/hash.js';
import { copyDatabase } from '../disk/calibre-database.js';
import { openIfPresent, openInside } from '../disk/open-inside.js';
import { nameOf, type RawPath } from '../disk/raw-path.js';
import { type Stamp, stampOf } from '../disk/stamp.js';
import { type Walk, walk } from '../disk/walk.js';
import { fileChanged } from '../flaw.js';
import { type Bytes, bytesOfFile, hashOf, hashOfEnds } from '../formats/bytes.js';
import type { Contents, Picture, Size } from '../formats/contents.js';
import { openBook } from '../formats/open-book.js';
import { readBook, type Summary } from '../formats/read-book.js';

export interface Target {
  readonly root: string;
  readonly path: RawPath;
  /** The job fails as `changed` if the file has another. */
  readonly stamp: Stamp;
}

export interface FileDetails extends Summary {
  readonly hash: string;
  /** Its `hashOfEnds`, if it has been opened. */
  readonly ends?: string;
}

/** All that a worker can be asked. */
export const JOBS = {
  /** Leaves the files out if they are still those of the `known` version. */
  async walk(job: { root: string; known?: string }): Promise<{ version: string; found?: Walk }> {
    const found = walk(job.root);
    const version = digest(JSON.stringify(found));
    return version === job.known ? { version } : { version, found };
  },

  /** Nothing if there is no file at that path. */
  async stamp({ root, path }: Omit<Target, 'stamp'>): Promise<Stamp | undefined> {
    const file = await openIfPresent(root, path);
    await file?.handle.close();
    return file && stampOf(file.stats);
  },

  copyDatabase: async (job: Omit<Target, 'stamp'> & { to: string }): Promise<void> =>
    copyDatabase(realpathSync.native(job.root, 'buffer'), job.path, job.to),

  /** Nothing for a file that can't be opened. */
  ends: (targets: readonly Target[]): Promise<(string | undefined)[]> =>
    Promise.all(
      targets.map((target) =>
        withBytes(target, async (bytes) => hashOfEnds(bytes)).catch(() => undefined),
      ),
    ),

  hash: (target: Target): Promise<string> => withBytes(target, async (bytes) => hashOf(bytes)),

  read: (target: Target): Promise<FileDetails> =>
    withBytes(target, async (bytes) => {
      return {
        ...(await readBook(nameOf(target.path), bytes)),
        hash: hashOf(bytes),
        ends: hashOfEnds(bytes),
      };
    }),

  /** A page, or else the cover. */
  picture: (job: Target & { page?: number; box: Size }): Promise<Picture | undefined> =>
    withContents(job, async ({ cover, pages }) =>
      (job.page === undefined ? cover : pages?.images[job.page])?.read(job.box),
    ),

  /** Writes the pages that fit into `room` bytes, each named by its number. Gives their size. */
  unpack: (job: Target & { into: string; room: number }): Promise<number> =>
    withContents(job, async ({ pages }) => {
      let written = 0;
      pages?.unpack?.((page, bytes) => {
        if (written + bytes.length > job.room) return;
        written += bytes.length;
        writeFileSync(join(job.into, 'next'), bytes);
        renameSync(join(job.into, 'next'), join(job.into, String(page)));
      });
      return written;
    }),
};

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobResult<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

function withContents<T>(target: Target, use: (contents: Contents) => Promise<T>): Promise<T> {
  return withBytes(target, async (bytes) => {
    return use(await openBook(nameOf(target.path), bytes));
  });
}

async function withBytes<T>(target: Target, use: (bytes: Bytes) => Promise<T>): Promise<T> {
  const { handle, stats } = await openInside(target.root, target.path);
  try {
    if (stampOf(stats) !== target.stamp) throw fileChanged();
    return await use(bytesOfFile(handle.fd, stats.size));
  } finally {
    await handle.close();
  }
}
