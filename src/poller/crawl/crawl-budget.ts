import { FingerprintSet } from '../../base/typed-lists/fingerprint-set.js';
import type { Source } from '../../config/config.js';
import { settingName } from '../../config/setting-name.js';
import type { PageHead } from '../../store/page-store.js';
import type { Progress } from '../source-status.js';

export const MAX_PAGES = 50_000;
/** Entries that aren't books don't count towards `max_books`, yet they take memory too. */
const MAX_FOLDERS = 1_000_000;

const figure = (count: number): string => count.toLocaleString('en');

export const PAGE_LIMIT_NOTE = `the crawl stopped at its limit of ${figure(MAX_PAGES)} pages.`;

/** What one crawl has read, against its limits. */
export class CrawlBudget {
  readonly #source: Source;
  readonly #books = new FingerprintSet();
  #pages = 0;
  #entries = 0;
  #folders = 0;
  #announced = 0;

  constructor(source: Source) {
    this.#source = source;
  }

  /** A book counts once, in however many listings it is. */
  get progress(): Progress {
    const books = this.#books.size;
    const total = Math.min(this.#announced, this.#source.maxBooks);
    return { pages: this.#pages, books, ...(total > books && { total }) };
  }

  /** Grows with every entry that is read, also with a folder or a repeated book. */
  get entries(): number {
    return this.#entries;
  }

  /** A page of books says that its listing has so many. */
  expectBooks(total: number): void {
    this.#announced = Math.max(this.#announced, total);
  }

  countPage(): void {
    this.#pages++;
  }

  countEntries({ identities, books }: PageHead): void {
    for (const position of books) this.#books.add(identities[position] ?? 0);
    this.#entries += identities.length;
    this.#folders += identities.length - books.length;
  }

  /** Why no further page may be read, even supposing that `more` entries are yet to be counted. */
  exhausted(more = 0): string | undefined {
    const { maxBooks } = this.#source;
    if (this.#books.size + more >= maxBooks) {
      return `the crawl stopped at ${settingName(this.#source, 'max_books')} (${figure(maxBooks)}). Raise it to read more.`;
    }
    if (this.#folders + more >= MAX_FOLDERS) {
      return `the crawl stopped at its limit of ${figure(MAX_FOLDERS)} folders.`;
    }
    return this.#pages >= MAX_PAGES ? PAGE_LIMIT_NOTE : undefined;
  }
}
