import { constants, type Stats } from 'node:fs';
import { type FileHandle, open, realpath, stat } from 'node:fs/promises';
import { FlawError } from '../flaw.js';
import { isInside, onDisk, type RawPath } from './raw-path.js';

export interface OpenFile {
  readonly handle: FileHandle;
  readonly stats: Stats;
}

/** Refuses a file outside the root, since a link may have been put in its place after the scan. */
export async function openInside(root: string | Buffer, path: RawPath): Promise<OpenFile> {
  const top = await realpath(root, 'buffer');
  const resolve = async (): Promise<Buffer> => {
    const target = await realpath(onDisk(top, path), 'buffer');
    if (!isInside(top, target)) throw new FlawError('unreadable', 'leads out of the folder');
    return target;
  };
  // Without O_NONBLOCK, a named pipe would never open.
  const handle = await open(await resolve(), constants.O_RDONLY | constants.O_NONBLOCK);
  try {
    const [stats, named] = await Promise.all([handle.stat(), resolve().then(stat)]);
    if (stats.isFile() && stats.ino === named.ino && stats.dev === named.dev) {
      return { handle, stats };
    }
    throw new FlawError('unreadable', 'is no longer a file');
  } catch (error) {
    await handle.close();
    throw error;
  }
}

export function openIfPresent(root: string | Buffer, path: RawPath): Promise<OpenFile | undefined> {
  return openInside(root, path).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return undefined;
    throw error;
  });
}
