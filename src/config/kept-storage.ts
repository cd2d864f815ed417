import { join } from 'node:path';
import type { StorageConfig } from './config.js';

export const DEFAULT_KEEP_LIMIT = 2e9;

/** Where files are kept, and how many bytes of them may be mere cache. */
export function keptStorage(storage: StorageConfig): { dir: string; limit: number } {
  return {
    dir: storage.keepDir ?? join(storage.dir, 'kept'),
    limit: storage.keepLimit ?? DEFAULT_KEEP_LIMIT,
  };
}
