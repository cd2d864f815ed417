import { isDeepStrictEqual } from 'node:util';
import type { Library, Suggestion } from '../aggregate/library/library.js';
import { digest } from '../base/hash.js';
import type { JobParts, JobQueue } from '../store/job-queue.js';
import { type Transaction, transact } from '../store/transaction.js';
import { type Edit, importing, retyping, undoing } from './list-edits.js';
import { withNewcomers } from './list-state.js';
import type { MatchedRow } from './match-row.js';
import {
  arrivalTimes,
  arrivedBooks,
  MATCHING_RULES,
  type MatchedList,
  matchList,
  newcomers,
  withoutOffers,
} from './matched-list.js';
import type { ReadingRow } from './reading-row.js';
import {
  type ListName,
  type ListRecords,
  type ListState,
  listRecords,
  parseRows,
} from './stored-list.js';
import { messageId, webhookQueue } from './webhook.js';
import { webhookMessage } from './webhook-message.js';

export interface ListHolder {
  /** Empty for the owner. */
  readonly id: string;
  /** In the webhook's messages. */
  readonly called?: string;
}

export interface ReadingListParts extends JobParts {
  readonly library: () => Library;
  readonly webhook?: string;
  /** The owner by default. */
  readonly holder?: ListHolder;
}

export interface ListedRows {
  /** The to-read ones first. */
  readonly rows: readonly MatchedRow[];
  readonly importedAt: number;
  /** When each available book of a to-read row became so, by its id, the latest first. */
  readonly arrivals: ReadonlyMap<string, number>;
}

/** One reader's stored list, matched against their library. */
export class ReadingList {
  readonly #parts: ReadingListParts;
  readonly #records: ListRecords;
  readonly #outbox?: JobQueue<object>;
  readonly #stopping = new AbortController();
  readonly #startedAt: number;
  #idle: Promise<unknown> = Promise.resolve();
  #list?: MatchedList;
  #listed: ListedRows = { rows: [], importedAt: 0, arrivals: new Map() };
  #canUndo = false;
  #revision = 0;

  constructor(parts: ReadingListParts) {
    this.#parts = parts;
    this.#startedAt = parts.clock.now();
    const { id } = parts.holder ?? {};
    const list: ListName = id ? `wanted:of:${digest(id.normalize())}` : 'wanted';
    this.#records = listRecords(parts.store, list);
    this.#outbox = parts.webhook ? webhookQueue(parts.webhook, list, parts) : undefined;
    // Not awaited, because this list's own writes hold its turn. The next sync mends a failure.
    const stopListening = this.#records.state.onChange(() => void this.sync().catch(() => {}));
    this.#stopping.signal.addEventListener('abort', stopListening);
  }

  /** Changes whenever one of its lists may have. */
  get revision(): number {
    return this.#revision;
  }

  /** The to-read rows, in the order of the file. */
  wanted(): readonly MatchedRow[] {
    return this.#list?.wanted ?? [];
  }

  /** The same object until the list or the library changes. */
  listed(): ListedRows {
    return this.#listed;
  }

  forYou(): readonly Suggestion[] {
    return this.#list?.forYou ?? [];
  }

  /** Whether the last import can be taken back. */
  get canUndo(): boolean {
    return this.#canUndo;
  }

  /** Fails with a `ReadingListError` for a file that isn't a list; the old list then stays. */
  async replace(bytes: Buffer): Promise<void> {
    await this.#edit(async () => {
      const { parseReadingList } = await import('./parse-reading-list.js');
      return importing(await parseReadingList(bytes));
    });
  }

  /** Brings back the list from before the last import. False if there is none. */
  undo(): Promise<boolean> {
    return this.#edit(() => undoing);
  }

  /** Changes the rows that the reader typed. */
  async retype(change: (typed: readonly ReadingRow[]) => readonly ReadingRow[]): Promise<void> {
    await this.#edit(() => retyping(change));
  }

  /** Takes in a new library, and whatever another replica has stored. */
  async sync(): Promise<void> {
    try {
      await this.#inTurn(() => this.#sync());
    } catch (error) {
      if (!this.#stopping.signal.aborted) throw error;
    }
    this.#outbox?.start();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all([this.#idle, this.#outbox?.stop()]);
  }

  #edit(prepare: () => Edit | Promise<Edit>): Promise<boolean> {
    const { store, clock, library } = this.#parts;
    return this.#inTurn(async () => {
      const edit = await prepare();
      const shown = await transact(store, (transaction) =>
        edit({ transaction, records: this.#records, library: library(), now: clock.now() }),
      );
      if (shown) this.#show(shown.list, shown.state);
      return shown !== undefined;
    });
  }

  async #sync(): Promise<void> {
    const shown = await transact(this.#parts.store, async (transaction) => {
      const state = await transaction.get(this.#records.state, '');
      if (!state) return undefined;
      const list = await this.#matched(state);
      const settled = !state.unmatched && state.rules === MATCHING_RULES;
      const isCurrent = settled && newcomers(list, state.arrivals).length === 0;
      return { list, state: isCurrent ? state : await this.#addArrivals(list, state, transaction) };
    });
    if (shown) this.#show(shown.list, shown.state);
  }

  async #matched({ version }: ListState): Promise<MatchedList> {
    const library = this.#parts.library();
    if (this.#list?.version !== version)
      return matchList(await parseRows(await this.#records.rows.get('')), library);
    return this.#list.library === library ? this.#list : matchList(this.#list, library);
  }

  /** Arrivals are never taken back, so a replica with an older library repeats no message. */
  async #addArrivals(
    list: MatchedList,
    state: ListState,
    transaction: Transaction,
  ): Promise<ListState> {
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
    transaction.set(this.#records.state, '', next);
    if (tell) {
      const message = webhookMessage(news, now, holder?.called);
      await this.#outbox?.addIn(transaction, messageId(next.messages), message);
    }
    return next;
  }

  #show(list: MatchedList, { arrivals, importedAt, replaced }: ListState): void {
    this.#canUndo = replaced !== undefined;
    const times = arrivalTimes(list, arrivals);
    const isShown = list === this.#list && importedAt === this.#listed.importedAt;
    if (isShown && isDeepStrictEqual([...times], [...this.#listed.arrivals])) return;
    this.#listed = { rows: [...list.wanted, ...list.others], importedAt, arrivals: times };
    this.#list = list;
    this.#revision++;
  }

  #inTurn<T>(task: () => Promise<T>): Promise<T> {
    const done = this.#idle.then(() => {
      this.#stopping.signal.throwIfAborted();
      return task();
    });
    this.#idle = Promise.allSettled([done]);
    return done;
  }
}
