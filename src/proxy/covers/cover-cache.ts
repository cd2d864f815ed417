import { readFile, writeFile } from 'node:fs/promises';
import { type Clock, DAY } from '../../base/clock.js';
import type { Logger } from '../../base/logger.js';
import { BoundedFolder } from '../disk/bounded-folder.js';

export interface Cover {
  readonly type: string;
  readonly bytes: Buffer;
  readonly fetchedAt: number;
}

export interface CoverCacheOptions {
  readonly dir: string;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly maxBytes?: number;
}

const MAX_BYTES = 256 * 2 ** 20;
const MAX_AGE = 90 * DAY;

/** Covers on disk, a file each: a line with the type and the date, and then the image. */
export class CoverCache {
  readonly #options: CoverCacheOptions;
  readonly #folder: BoundedFolder;

  constructor(options: CoverCacheOptions) {
    this.#options = options;
    this.#folder = new BoundedFolder({
      dir: options.dir,
      extension: '.cover',
      maxBytes: options.maxBytes ?? MAX_BYTES,
      maxAge: MAX_AGE,
      clock: options.clock,
      onError: (error) => this.#tolerate(error),
    });
    void this.#folder.open();
  }

  async get(key: string): Promise<Cover | undefined> {
    if (!(await this.#folder.has(key))) return undefined;
    const content = await readFile(this.#folder.pathOf(key)).catch(() => Buffer.alloc(0));
    const lineEnd = content.indexOf('\n');
    const [type = '', date] = content.toString('latin1', 0, lineEnd).split(' ');
    const fetchedAt = Number(date);
    if (this.#options.clock.now() - fetchedAt < MAX_AGE) {
      return { type, fetchedAt, bytes: content.subarray(lineEnd + 1) };
    }
    this.#folder.delete(key);
    return undefined;
  }

  async set(key: string, { type, fetchedAt, bytes }: Cover): Promise<void> {
    const write = async (draft: string): Promise<string> => {
      await writeFile(draft, [`${type} ${fetchedAt}\n`, bytes]);
      return key;
    };
    await this.#folder.add(write).catch((error) => this.#tolerate(error));
  }

  /** A full or read-only disk costs the cache, not the cover. */
  #tolerate({ code }: NodeJS.ErrnoException): void {
    this.#options.logger.warn({ code }, 'The cover cache could not be written');
  }
}
