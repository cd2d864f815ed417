import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { type Clock, DAY } from '../../base/clock.js';
import type { Logger } from '../../base/logger.js';
import { RequestError } from '../../base/request-error.js';
import { BoundedFolder } from './bounded-folder.js';

export interface KeptFilesOptions {
  readonly dir: string;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly maxBytes?: number;
}

const MIB = 2 ** 20;
const MAX_BYTES = 2048 * MIB;
const MAX_AGE = 30 * DAY;
const KEY_LENGTH = 24;

/** Whole books on disk, for what can't be done to a passing stream: torrents and kepubs. */
export class KeptFiles {
  readonly #folder: BoundedFolder;
  readonly #largest: number;

  constructor({ dir, clock, logger, maxBytes = MAX_BYTES }: KeptFilesOptions) {
    this.#largest = maxBytes / 2;
    this.#folder = new BoundedFolder({
      ...{ dir, clock, maxBytes },
      extension: '.book',
      maxAge: MAX_AGE,
      onError: ({ code }) => logger.warn({ code }, 'The cache of book files could not be written'),
    });
  }

  /** Its path, unless it has gone. */
  async find(key: string): Promise<string | undefined> {
    const path = this.#folder.pathOf(key);
    return (await this.#folder.has(key)) && existsSync(path) ? path : undefined;
  }

  /** For a file that has only just been kept. */
  async pathOf(key: string): Promise<string> {
    const path = await this.find(key);
    if (!path) throw new RequestError(503, 'The file has left the cache already. Try again.');
    return path;
  }

  /** Returns its key, which is a hash of the bytes. */
  keep(bytes: AsyncIterable<Buffer>, largest = this.#largest): Promise<string> {
    const hash = createHash('sha256');
    async function* measured(): AsyncIterable<Buffer> {
      let size = 0;
      for await (const chunk of bytes) {
        size += chunk.length;
        if (size > largest) {
          throw new RequestError(413, `The file is too large to keep: over ${largest / MIB} MiB.`);
        }
        hash.update(chunk);
        yield chunk;
      }
    }
    return this.#add(async (draft) => {
      await writeFile(draft, measured());
      return hash.digest('hex').slice(0, KEY_LENGTH);
    });
  }

  /** Keeps what `write` puts at the path that it is given. */
  async make(key: string, write: (path: string) => Promise<void>): Promise<void> {
    await this.#add((draft) => write(draft).then(() => key));
  }

  async #add(write: (draft: string) => Promise<string>): Promise<string> {
    try {
      return await this.#folder.add(write);
    } catch (error) {
      const { code, syscall } = error as NodeJS.ErrnoException;
      if (!syscall) throw error;
      throw new RequestError(507, `The file could not be written to storage.dir (${code}).`);
    }
  }
}
