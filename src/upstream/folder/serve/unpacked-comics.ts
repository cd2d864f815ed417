import { mkdir, mkdtemp, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { MINUTE } from '../../../base/clock.js';
import { MIB } from '../limits.js';
import type { Target } from '../work/jobs.js';
import type { Workers } from '../work/workers.js';

const MOST_COMICS = 3;
const ROOM_FOR_EACH = 512 * MIB;
const LONGEST_UNPACKING = 5 * MINUTE;
const POLL = 25;

interface Unpacking {
  /** Absent until its turn has come. */
  dir?: string;
  isOver: boolean;
}

/** The pages of the solid archives that were read last, so that each is decoded only once. */
export class UnpackedComics {
  readonly #dir: string;
  readonly #workers: Workers;
  readonly #oneAtATime = pLimit(1);
  readonly #comics = new LRUCache<string, Unpacking>({
    max: MOST_COMICS,
    dispose: (comic) => void this.#oneAtATime(() => remove(comic.dir)),
  });

  constructor(dir: string, workers: Workers) {
    this.#dir = dir;
    this.#workers = workers;
    // What an earlier run left behind.
    void this.#oneAtATime(() => remove(dir));
  }

  /** As soon as that page is there. Nothing if it didn't fit, or the disk is full. */
  async page(target: Target, page: number, signal: AbortSignal): Promise<Buffer | undefined> {
    const key = `${target.path} ${target.stamp}`;
    const comic = this.#comics.get(key) ?? this.#unpack(target);
    this.#comics.set(key, comic);
    for (;;) {
      const { dir, isOver } = comic;
      const bytes = dir ? await readFile(join(dir, String(page))).catch(() => {}) : undefined;
      if (bytes || isOver) return bytes || undefined;
      await setTimeout(POLL);
      signal.throwIfAborted();
    }
  }

  #unpack(target: Target): Unpacking {
    const comic: Unpacking = { isOver: false };
    const end = (): void => {
      comic.isOver = true;
    };
    this.#oneAtATime(async () => {
      await mkdir(this.#dir, { recursive: true });
      comic.dir = await mkdtemp(join(this.#dir, 'comic-'));
      const job = { ...target, into: comic.dir, room: ROOM_FOR_EACH };
      await this.#workers.run('unpack', job, LONGEST_UNPACKING);
    }).then(end, end);
    return comic;
  }
}

async function remove(dir: string | undefined): Promise<void> {
  if (dir) await rm(dir, { recursive: true, force: true }).catch(() => {});
}
