import { createHash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import type { Clock } from '../../base/clock.js';
import { RequestError } from '../../base/request-error.js';
import { asDiskError, DiskError } from './disk.js';
import { itemId } from './inventory.js';
import type { KeptFolder } from './kept-folder.js';
import { remove } from './layout.js';

const MIB = 2 ** 20;
const LARGEST = 1024 * MIB;
const KEY_LENGTH = 24;

/**
 * Files for work that a passing stream won't do for, such as torrents, kepubs and conversions.
 * They are cache, within `keep_limit`. A path stays valid for a minute after it was handed out.
 */
export class MadeFiles {
  readonly #folder: KeptFolder;
  readonly #clock: Clock;

  constructor(folder: KeptFolder, clock: Clock) {
    this.#folder = folder;
    this.#clock = clock;
  }

  /** Its path, unless it has gone. */
  async find(key: string): Promise<string | undefined> {
    const item = await this.#folder.open(itemId('made', '', key));
    await item?.handle.close();
    return item?.path;
  }

  /** For a file that has only just been made. */
  async pathOf(key: string): Promise<string> {
    const path = await this.find(key);
    if (!path) throw new RequestError(503, 'The file has left the cache already. Try again.');
    return path;
  }

  /** Returns its key, which is a hash of the bytes. */
  keep(bytes: AsyncIterable<Buffer>, largest = LARGEST): Promise<string> {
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
      await writeFile(draft, measured(), { mode: 0o600 });
      return hash.digest('hex').slice(0, KEY_LENGTH);
    });
  }

  /** Keeps what `write` puts at the path that it is given. */
  async make(key: string, write: (path: string) => Promise<void>): Promise<void> {
    await this.#add((draft) => write(draft).then(() => key));
  }

  async #add(write: (draft: string) => Promise<string>): Promise<string> {
    let draft: string | undefined;
    try {
      draft = await this.#folder.draft();
      const key = await write(draft).catch(asDiskError);
      // To replace it would take away a path that is in use.
      if (await this.find(key)) return key;
      const details = { headers: {}, checkedAt: this.#clock.now() };
      await this.#folder.commit(itemId('made', '', key), draft, details);
      return key;
    } catch (error) {
      if (!(error instanceof DiskError)) throw error;
      throw new RequestError(507, `The file could not be written: ${error.message}.`);
    } finally {
      if (draft) await remove(draft);
    }
  }
}
