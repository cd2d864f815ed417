import { randomUUID } from 'node:crypto';
import { mkdir, open, readFile, statfs, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/** The disk is full, nearly so, or can't be written. The message is a clause, and holds no path. */
export class DiskError extends Error {
  override readonly name = 'DiskError';
}

/** Left free for the database and the rest of the machine: the smaller of these. */
const RESERVE = { bytes: 1e9, share: 0.1 };

/** Throws unless so many bytes can go into this folder. */
export async function prepareDisk(dir: string, size: number): Promise<void> {
  // Each time, because people clear a cache by deleting its folder.
  await mkdir(dir, { recursive: true, mode: 0o700 }).catch(asDiskError);
  if (((await roomLeft(dir)) ?? size) < size) {
    throw new DiskError('the disk of storage.keep_dir is nearly full');
  }
}

/** In bytes, less the reserve, so it may be negative. Undefined if the disk doesn't say. */
export async function roomLeft(dir: string): Promise<number | undefined> {
  const disk = await statfs(dir).catch(() => undefined);
  if (!disk?.blocks) return undefined;
  const reserve = Math.min(RESERVE.bytes, RESERVE.share * disk.blocks * disk.bsize);
  return disk.bavail * disk.bsize - reserve;
}

/** The same for all replicas that share this folder, wherever they have mounted it. */
export async function identityOf(dir: string): Promise<string> {
  const path = join(dir, 'folder.id');
  await mkdir(dir, { recursive: true, mode: 0o700 }).catch(() => {});
  await writeFile(path, randomUUID(), { flag: 'wx' }).catch(() => {});
  return readFile(path, 'utf8').catch(() => '');
}

/** Returns its size. Unflushed, a power cut could leave it with that size and the wrong bytes. */
export async function flush(path: string): Promise<number> {
  const handle = await open(path, 'r+');
  try {
    await handle.datasync();
    return (await handle.stat()).size;
  } finally {
    await handle.close();
  }
}

/** A failure of the file system as a `DiskError`, and any other error as it is. */
export function diskErrorOf(error: unknown): unknown {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (!syscall) return error;
  const isFull = code === 'ENOSPC' || code === 'EDQUOT';
  return new DiskError(
    isFull ? 'the disk of storage.keep_dir is full' : `storage.keep_dir can't be written (${code})`,
  );
}

/** For `catch`. */
export function asDiskError(error: unknown): never {
  throw diskErrorOf(error);
}
