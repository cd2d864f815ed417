import type { Book, Library, Suggestion } from '../aggregate/library/library.js';
import { digest } from '../base/hash.js';
import type { Lock } from '../store/store.js';
import { waitForLock } from '../store/wait-for-lock.js';
import type { MatchedRow } from './match-row.js';
import {
  arrivedBooks,
  MATCHING_RULES,
  type MatchedList,
  matchList,
  newcomers,
  withoutOffers,
} from './matched-list.js';
import {
  type ListName,
  type ListState,
  readRows,
  readState,
  rowsRecord,
  stateRecord,
} from './stored-list.js';
import { webhookMessage } from './webhook-message.js';
import { type OutboxParts, outboxRecord, WebhookOutbox } from './webhook-outbox.js';

export interface ListHolder {
  /** Empty for the owner. */
  readonly name: string;
  /** In the webhook's messages. */
  readonly called?: string;
}

export interface ReadingListParts extends OutboxParts {
  readonly library: () => Library;
  readonly webhook?: string;
  /** The owner by default. */
  readonly holder?: ListHolder;
}

/** One reader's stored list, matched against their library. */
export class ReadingList {
  readonly #parts: ReadingListParts;
  readonly #name: ListName;
  readonly #outbox?: WebhookOutbox;
  readonly #stopping = new AbortController();
  readonly #startedAt: number;
  #idle: Promise<unknown> = Promise.resolve();
  #list?: MatchedList;
  #available: readonly Book[] = [];
  #revision = 0;

  constructor(parts: ReadingListParts) {
    this.#parts = parts;
    this.#startedAt = parts.clock.now();
    const { name } = parts.holder ?? {};
    this.#name = name ? `wanted:of:${digest(name.normalize())}` : 'wanted';
    this.#outbox = parts.webhook ? new WebhookOutbox(parts.webhook, this.#name, parts) : undefined;
  }

  /** Changes whenever one of the three lists may have. */
  get revision(): number {
    return this.#revision;
  }

  /** The to-read rows, in the order of the file. */
  wanted(): readonly MatchedRow[] {
    return this.#list?.wanted ?? [];
  }

  /** Most recently available first. */
  available(): readonly Book[] {
    return this.#available;
  }

  forYou(): readonly Suggestion[] {
    return this.#list?.forYou ?? [];
  }

  /** Fails with a `ReadingListError` for a file that isn't a list; the old list then stays. */
  async replace(bytes: Buffer): Promise<void> {
    const { store, clock, library } = this.#parts;
    await this.#inTurn(async () => {
      const { parseReadingList } = await import('./parse-reading-list.js');
      const rows = await parseReadingList(bytes);
      const { version, record } = await rowsRecord(this.#name, rows);
      const list = await matchList({ version, rows }, library());
      await this.#locked(async (lock) => {
        const old = await readState(store, this.#name);
        const unmatched = list.library.size === 0;
        const kept = old?.arrivals.filter(([row]) => unmatched || list.found.has(row)) ?? [];
        const arrivals = withNewcomers(list, kept, clock.now());
        const messages = old?.messages ?? 0;
        const rules = unmatched && old ? old.rules : MATCHING_RULES;
        const state = { version, importedAt: clock.now(), unmatched, arrivals, rules, messages };
        await lock.set([record, stateRecord(this.#name, state)]);
        this.#show(list, state);
      });
    });
    await store.announce('wanted');
  }

  /** Takes in a new library, and whatever another replica has stored. */
  async sync(): Promise<void> {
    try {
      await this.#inTurn(() => this.#sync());
    } catch (error) {
      if (!this.#stopping.signal.aborted) throw error;
    }
    this.#outbox?.wake();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all([this.#idle, this.#outbox?.stop()]);
  }

  async #sync(): Promise<void> {
    const { store } = this.#parts;
    const stored = await readState(store, this.#name);
    if (!stored) return;
    const list = await this.#matched(stored);
    const settled = !stored.unmatched && stored.rules === MATCHING_RULES;
    const current = list.version === stored.version && settled;
    if (current && newcomers(list, stored.arrivals).length === 0) {
      this.#show(list, stored);
      return;
    }
    await this.#locked(async (lock) => {
      const state = (await readState(store, this.#name)) ?? stored;
      const latest = state.version === list.version ? list : await this.#matched(state);
      this.#show(latest, await this.#recordArrivals(latest, state, lock));
    });
  }

  async #matched({ version }: ListState): Promise<MatchedList> {
    const library = this.#parts.library();
    if (this.#list?.version !== version)
      return matchList(await readRows(this.#parts.store, this.#name), library);
    return this.#list.library === library ? this.#list : matchList(this.#list, library);
  }

  /** Arrivals are never taken back, so a replica with an older library repeats no message. */
  async #recordArrivals(list: MatchedList, state: ListState, lock: Lock): Promise<ListState> {
    const { clock, holder } = this.#parts;
    const now = clock.now();
    const outdated = state.rules !== MATCHING_RULES;
    const earlier = outdated ? await withoutOffers(list, state.arrivals) : state.arrivals;
    const arrivals = withNewcomers(list, earlier, now);
    const news = arrivedBooks(list, arrivals)
      .slice(arrivedBooks(list, earlier).length)
      // What the store held all along is no news to a list imported before it was loaded.
      .filter((book) => !state.unmatched || book.firstSeen >= state.importedAt)
      // Nor is an old book that only the new rules match.
      .filter((book) => !outdated || book.firstSeen >= this.#startedAt)
      .reverse();
    const tell = this.#outbox !== undefined && news.length > 0;
    const unmatched = state.unmatched && list.library.size === 0;
    const rules = list.library.size > 0 ? MATCHING_RULES : state.rules;
    const next = { ...state, arrivals, unmatched, rules, messages: state.messages + Number(tell) };
    const body = tell && webhookMessage(news, now, holder?.called);
    const message = body ? [outboxRecord(this.#name, next.messages, body, now)] : [];
    await lock.set([stateRecord(this.#name, next), ...message]);
    return next;
  }

  #show(list: MatchedList, { arrivals }: ListState): void {
    const available = arrivedBooks(list, arrivals).reverse();
    if (list === this.#list && available.every((book, at) => book === this.#available[at])) return;
    this.#list = list;
    this.#available = available;
    this.#revision++;
  }

  #inTurn(task: () => Promise<void>): Promise<void> {
    const done = this.#idle.then(() => {
      this.#stopping.signal.throwIfAborted();
      return task();
    });
    this.#idle = Promise.allSettled([done]);
    return done;
  }

  async #locked(task: (lock: Lock) => Promise<void>): Promise<void> {
    const { store, clock } = this.#parts;
    const lock = await waitForLock(this.#name, { store, clock, signal: this.#stopping.signal });
    try {
      await task(lock);
    } finally {
      await lock.release();
    }
  }
}

/** Of rows that arrive together, the file's first counts as the latest, and so is shown first. */
function withNewcomers(
  list: MatchedList,
  arrivals: ListState['arrivals'],
  now: number,
): ListState['arrivals'] {
  const rows = newcomers(list, arrivals).reverse();
  return [...arrivals, ...rows.map(([row]) => [row, now] as const)];
}
