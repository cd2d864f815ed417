import type { Clock } from '../../../base/clock.js';
import { lastingSlugOf, type OfSource } from '../../../base/lasting-slug.js';
import type { Logger } from '../../../base/logger.js';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import type { Entry } from '../../../opds/model.js';
import type { LiveMap } from '../../../store/live-map.js';
import type { PageStore } from '../../../store/page-store.js';
import type { Store } from '../../../store/store.js';
import { transact } from '../../../store/transaction.js';
import type { Book } from '../library.js';
import type { Whole } from '../library-builder.js';
import type { LibraryInputs } from '../library-inputs.js';
import type { RetainedBook, RetainedCopy } from './retained-book.js';
import { RetainedPages } from './retained-pages.js';

export interface RetentionParts {
  readonly store: Store;
  readonly pages: PageStore;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly inputs: LibraryInputs;
  whole(): Whole | undefined;
  /** Resolves when the library has taken the stored records in. */
  takeIn(): Promise<void>;
}

export interface SourceEntry extends OfSource {
  readonly entry: Entry;
}

const BOOKS_PER_COMMIT = 200;

/**
 * Keeps the entries of shelved books apart from the crawls. They count as copies only while no
 * crawl lists them: a find from a public catalog, or a book that its source has dropped.
 */
export class Retention {
  readonly #records: LiveMap<RetainedBook>;
  readonly #parts: RetentionParts;
  readonly #pages: RetainedPages;
  /** By key: where the book's copies lay when they were last compared with the retained ones. */
  readonly #compared = new Map<string, string>();

  constructor(parts: RetentionParts) {
    this.#parts = parts;
    this.#pages = new RetainedPages(parts);
    this.#records = parts.inputs.retained;
  }

  /** The id of the book that a live hit's key has become. Any other key is its own. */
  idOf(key: string): string {
    return this.#records.records.get(key)?.book ?? key;
  }

  async retainBooks(books: readonly Book[], holder: string): Promise<void> {
    const records = new Map<string, RetainedBook>();
    for (const book of books) {
      const entries = await this.#entriesOf(book);
      records.set(book.id, await this.#newRecord(book.id, entries, book.id));
    }
    await this.#hold(records, holder);
  }

  /** For the entries of one book that isn't in the library. It is when this resolves. */
  async retainEntries(key: string, entries: readonly SourceEntry[], holder: string): Promise<void> {
    await this.#hold(new Map([[key, await this.#newRecord(key, entries)]]), holder);
    await this.#refresh([key]);
  }

  /** Without a key, it lets go of all of the holder's books. */
  async release(holder: string, released?: string): Promise<void> {
    const records = await this.#records.load();
    const library = this.#parts.whole()?.library;
    const idOf = (key: string): string => library?.idOf(this.idOf(key)) ?? this.idOf(key);
    const id = released === undefined ? undefined : idOf(released);
    const keys = [...records]
      .filter(
        ([key, { holders }]) => holders.includes(holder) && (id === undefined || idOf(key) === id),
      )
      .map(([key]) => key);
    await this.#change(keys, (old) => {
      const holders = old.holders.filter((other) => other !== holder);
      return holders.length > 0 ? { ...old, holders } : undefined;
    });
  }

  /** After a crawl, so that a book is retained as its sources last listed it. It never fails. */
  async refresh(signal: AbortSignal): Promise<void> {
    const { records } = this.#records;
    const keys = [...records.keys()];
    try {
      for (let at = 0; at < keys.length && !signal.aborted; at += BOOKS_PER_COMMIT) {
        await this.#refresh(keys.slice(at, at + BOOKS_PER_COMMIT));
      }
      const copies = [...records.values()].flatMap((record) => record.copies);
      await this.#pages.sweep(copies.map(({ source, page }) => ({ slug: source, key: page })));
    } catch (error) {
      if (signal.aborted) return;
      const { message } = error as Error;
      this.#parts.logger.warn(`The entries of shelved books are not up to date: ${message}`);
    }
  }

  async #newRecord(
    key: string,
    entries: readonly SourceEntry[],
    book?: string,
  ): Promise<RetainedBook> {
    const copies = await this.#copiesOf(entries, this.#records.records.get(key)?.copies);
    return { book, since: this.#parts.clock.now(), copies, holders: [] };
  }

  /** A key that has a record already keeps it. */
  async #hold(records: ReadonlyMap<string, RetainedBook>, holder: string): Promise<void> {
    const { collection } = this.#records;
    await transact(this.#parts.store, async (transaction) => {
      const olds = await transaction.getMany(collection, [...records.keys()]);
      for (const [at, [key, first]] of [...records].entries()) {
        const old = olds[at] ?? first;
        transaction.set(collection, key, {
          ...old,
          holders: [...new Set([...old.holders, holder])],
        });
      }
    });
    // The write has waited for this already, but doesn't tell if it failed.
    await this.#parts.takeIn();
  }

  async #refresh(keys: readonly string[]): Promise<void> {
    const slice = new TimeSlice();
    const [compared, changed] = [
      new Map<string, string>(),
      new Map<string, Partial<RetainedBook>>(),
    ];
    const configured = this.#parts.inputs.current.sources.map(lastingSlugOf);
    for (const key of keys) {
      if (slice.spent) await slice.pause();
      const record = this.#records.records.get(key);
      const book = record && (await this.#bookOf(record));
      const addresses = JSON.stringify([record?.copies, book?.copies]);
      if (!book || this.#compared.get(key) === addresses) continue;
      const copies = [
        ...(await this.#copiesOf(await this.#entriesOf(book), record.copies)),
        ...record.copies.filter(({ source }) => !configured.includes(source)),
      ];
      const isSame = record.book && JSON.stringify(copies) === JSON.stringify(record.copies);
      if (isSame) compared.set(key, addresses);
      else changed.set(key, { book: record.book ?? book.id, copies });
    }
    await this.#change([...changed.keys()], (old, key) => ({ ...old, ...changed.get(key) }));
    for (const [key, addresses] of compared) this.#compared.set(key, addresses);
  }

  /** Skips the records that have gone meanwhile. */
  #change(
    keys: readonly string[],
    change: (old: RetainedBook, key: string) => RetainedBook | undefined,
  ): Promise<void> {
    const { collection } = this.#records;
    return transact(this.#parts.store, async (transaction) => {
      const olds = await transaction.getMany(collection, keys);
      for (const [at, key] of keys.entries()) {
        const old = olds[at];
        if (old) transaction.set(collection, key, change(old, key));
      }
    });
  }

  async #bookOf({ book, copies: [first] }: RetainedBook): Promise<Book | undefined> {
    const { whole, pages, inputs } = this.#parts;
    if (book !== undefined) return whole()?.library.book(book);
    const source = inputs.current.sources.find((one) => lastingSlugOf(one) === first?.source);
    if (!source || !first) return undefined;
    const [entry] = await pages.entries([{ ...source, key: first.page, position: 0 }]);
    return entry && whole()?.library.bookOf({ slug: source.slug, entry });
  }

  async #entriesOf({ copies }: Book): Promise<SourceEntry[]> {
    const entries = await this.#parts.pages.entries(copies);
    return entries.map((entry, at) => ({ slug: '', ...copies[at], entry }));
  }

  async #copiesOf(
    entries: readonly SourceEntry[],
    known: readonly RetainedCopy[] = [],
  ): Promise<RetainedCopy[]> {
    const copies: RetainedCopy[] = [];
    for (const one of entries) {
      const source = lastingSlugOf(one);
      const reusable = known.filter((copy) => copy.source === source).map(({ page }) => page);
      const page = await this.#pages.write(source, one.entry, reusable);
      copies.push({ source, page, book: this.#parts.whole()?.uncorrected.bookOf(one)?.id });
    }
    return copies;
  }
}
