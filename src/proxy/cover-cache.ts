import { randomUUID } from 'node:crypto';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LRUCache } from 'lru-cache';
import { type Clock, DAY } from '../base/clock.js';
import type { Logger } from '../base/logger.js';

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
const DISK_BLOCK = 4096;
const COVER_FILE = /^[\w-]+\.cover$/;

/** Covers on disk, a file each: a line with the type and the date, and then the image. */
export class CoverCache {
  readonly #options: CoverCacheOptions;
  readonly #files: LRUCache<string, number>;
  readonly #opened: Promise<void>;

  constructor(options: CoverCacheOptions) {
    this.#options = options;
    this.#files = new LRUCache({
      maxSize: options.maxBytes ?? MAX_BYTES,
      sizeCalculation: (bytes) => Math.ceil((bytes + 1) / DISK_BLOCK) * DISK_BLOCK,
      noDisposeOnSet: true,
      dispose: (_, file) => void this.#tolerate(rm(this.#path(file), { force: true })),
    });
    this.#opened = this.#tolerate(this.#adoptFiles());
  }

  async get(key: string): Promise<Cover | undefined> {
    await this.#opened;
    const file = `${key}.cover`;
    if (this.#files.get(file) === undefined) return undefined;
    const content = await readFile(this.#path(file)).catch(() => Buffer.alloc(0));
    const lineEnd = content.indexOf('\n');
    const [type = '', date] = content.toString('latin1', 0, lineEnd).split(' ');
    const fetchedAt = Number(date);
    if (this.#options.clock.now() - fetchedAt < MAX_AGE) {
      return { type, fetchedAt, bytes: content.subarray(lineEnd + 1) };
    }
    this.#files.delete(file);
    return undefined;
  }

  async set(key: string, cover: Cover): Promise<void> {
    await this.#opened;
    await this.#tolerate(this.#write(`${key}.cover`, cover));
  }

  async #write(file: string, { type, fetchedAt, bytes }: Cover): Promise<void> {
    const draft = this.#path(`${randomUUID()}.draft`);
    try {
      await writeFile(draft, [`${type} ${fetchedAt}\n`, bytes]);
      await rename(draft, this.#path(file));
      this.#files.set(file, bytes.length);
    } finally {
      await rm(draft, { force: true });
    }
  }

  async #adoptFiles(): Promise<void> {
    const { dir, clock } = this.#options;
    await mkdir(dir, { recursive: true, mode: 0o700 });
    const found: { file: string; size: number; written: number }[] = [];
    for (const file of await readdir(dir)) {
      const { size, mtimeMs: written } = await stat(this.#path(file));
      const expired = clock.now() - written >= MAX_AGE;
      if (COVER_FILE.test(file) && !expired) found.push({ file, size, written });
      else if (/\.(cover|draft)$/.test(file)) await rm(this.#path(file));
    }
    for (const { file, size } of found.sort((a, b) => a.written - b.written)) {
      this.#files.set(file, size);
    }
  }

  /** A full or read-only disk costs the cache, not the cover. */
  async #tolerate(work: Promise<void>): Promise<void> {
    await work.catch(({ code }: NodeJS.ErrnoException) => {
      this.#options.logger.warn({ code }, 'The cover cache could not be written');
    });
  }

  #path(file: string): string {
    return join(this.#options.dir, file);
  }
}
