import { type Clock, DAY, HOUR, SECOND, within } from '../base/clock.js';
import type { Logger } from '../base/logger.js';
import { type Lock, readJson, type Store } from '../store/store.js';
import { PostError, postJson } from '../upstream/remote/post-json.js';
import type { ListName } from './stored-list.js';

interface Message {
  readonly body: unknown;
  readonly queuedAt: number;
  readonly failures: number;
  readonly dueAt: number;
}

export interface OutboxParts {
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
}

const FIRST_RETRY = 2 * SECOND;
const LONGEST_RETRY = HOUR;
const GIVE_UP_AFTER = 7 * DAY;
/** While another replica delivers, in case it dies, and while the store is away. */
const LOOK_AGAIN = 10 * SECOND;
const STOP_GRACE = 2 * SECOND;

/** The record that queues a message, for writing in one step with whatever it tells of. */
export function outboxRecord(
  list: ListName,
  number: number,
  body: unknown,
  now: number,
): [string, string] {
  const message: Message = { body, queuedAt: now, failures: 0, dueAt: now };
  return [`${list}:outbox:${String(number).padStart(10, '0')}`, JSON.stringify(message)];
}

/** Delivers one list's stored messages in order, one replica at a time. */
export class WebhookOutbox {
  readonly #url: string;
  readonly #list: ListName;
  readonly #parts: OutboxParts;
  readonly #cut = new AbortController();
  /** Sent, but perhaps not yet deleted. */
  #delivered?: string;
  #stopped = false;
  #running: Promise<void> = Promise.resolve();
  #cancelTimer?: () => void;

  constructor(url: string, list: ListName, parts: OutboxParts) {
    this.#url = url;
    this.#list = list;
    this.#parts = parts;
  }

  /** Sends what is due, in the background. */
  wake(): void {
    this.#running = this.#running.then(async () => {
      this.#cancelTimer?.();
      if (this.#stopped) return;
      const wait = await this.#drain().catch((error: Error) => {
        this.#parts.logger.warn(`The webhook's queue is out of reach: ${error.message}`);
        return LOOK_AGAIN;
      });
      if (wait === undefined || this.#stopped) return;
      this.#cancelTimer = this.#parts.clock.after(wait, () => this.wake());
    });
  }

  /** A POST under way gets a moment to finish, or the next start would send it again. */
  async stop(): Promise<void> {
    this.#stopped = true;
    this.#cancelTimer?.();
    await within(this.#parts.clock, STOP_GRACE, this.#running);
    this.#cut.abort();
    await this.#running;
  }

  /** How long to wait before looking again, if anything is left. */
  async #drain(): Promise<number | undefined> {
    const { store } = this.#parts;
    const keys = (await store.keys(`${this.#list}:outbox:`)).sort();
    if (keys.length === 0) return undefined;
    const lock = await store.tryLock(`${this.#list}-webhook`);
    if (!lock) return LOOK_AGAIN;
    try {
      for (const key of keys) {
        if (this.#stopped) break;
        const wait = key === this.#delivered ? undefined : await this.#deliver(key, lock);
        if (wait !== undefined) return wait;
        this.#delivered = key;
        await store.delete([key]);
      }
      return undefined;
    } finally {
      await lock.release();
    }
  }

  async #deliver(key: string, lock: Lock): Promise<number | undefined> {
    const { store, clock, logger } = this.#parts;
    const message = await readJson<Message>(store, key);
    if (!message) return undefined;
    const early = message.dueAt - clock.now();
    // Any earlier than that, and the clock was set back.
    if (early > 0 && early <= LONGEST_RETRY) return early;
    try {
      const signal = AbortSignal.any([this.#cut.signal, lock.lost]);
      await postJson(this.#url, JSON.stringify(message.body), signal);
      return undefined;
    } catch (error) {
      if (!(error instanceof PostError)) throw error;
      const expired = clock.now() - message.queuedAt >= GIVE_UP_AFTER;
      const wait = Math.min(FIRST_RETRY * 2 ** message.failures, LONGEST_RETRY);
      const outlook = expired ? 'Giving up after a week' : `Next try in ${wait / SECOND} s`;
      logger.warn(`The webhook was not told: ${error.message}. ${outlook}. Check wanted.webhook.`);
      if (expired) return undefined;
      const retry: Message = {
        ...message,
        failures: message.failures + 1,
        dueAt: clock.now() + wait,
      };
      await lock.set([[key, JSON.stringify(retry)]]);
      return wait;
    }
  }
}
