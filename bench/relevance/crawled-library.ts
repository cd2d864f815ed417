import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pino } from 'pino';
import type { Book, Library } from '../../src/aggregate/library/library.js';
import { LibraryKeeper } from '../../src/aggregate/library/library-keeper.js';
import { systemClock as clock } from '../../src/base/clock.js';
import { Rel } from '../../src/opds/links.js';
import type { Entry } from '../../src/opds/model.js';
import { openStore } from '../../src/store/open-store.js';
import { PageStore } from '../../src/store/page-store.js';
import type { Snapshot } from '../../src/store/snapshot.js';
import type { ListedBook } from '../support/book-lists.js';

export function entryOf(book: ListedBook): Entry {
  return {
    id: `book:${book.id}`,
    title: book.title,
    authors: book.authors.map((name) => ({ name })),
    languages: book.languages,
    identifiers: book.isbn ? [book.isbn] : [],
    subjects: book.subjects.map((name) => ({ name })),
    links: [{ rel: Rel.acquisition, href: `http://books.test/${book.id}.epub` }],
  };
}

/** Each source, named by its number, is one page, so a copy's position is its place in the list. */
export async function crawledLibrary(sources: readonly (readonly Entry[])[]): Promise<Library> {
  const dir = mkdtempSync(join(tmpdir(), 'opds-bench-'));
  const logger = pino({ level: 'warn' });
  const store = await openStore({ dir }, { clock, logger });
  try {
    const pages = new PageStore(store);
    const snapshots: Snapshot[] = [];
    for (const [number, entries] of sources.entries()) {
      const slug = String(number);
      const { key } = await pages.write(slug, {
        id: '',
        title: '',
        links: [],
        facets: [],
        entries,
      });
      const listings = [{ url: '', pages: [{ url: '', key, count: entries.length }] }];
      snapshots.push({ slug, version: key, createdAt: clock.now(), complete: true, listings });
    }
    const keeper = new LibraryKeeper({ store, pages, clock, logger });
    await keeper.update(snapshots);
    return keeper.current;
  } finally {
    await store.close();
    rmSync(dir, { recursive: true, force: true });
  }
}

export function* allBooks(library: Library): Generator<Book> {
  for (let offset = 0; offset < library.size; offset += 500) {
    yield* library.find({ offset, limit: 500 }).hits.flatMap(({ book }) => book ?? []);
  }
}

export function percent(part: number, whole: number, digits = 2): string {
  return `${((100 * part) / whole).toFixed(digits)}%`;
}

/** Gutenberg's table has a row for each author of a book. */
export function oneRowPerBook(rows: readonly ListedBook[]): ListedBook[] {
  const books = new Map<string, ListedBook>();
  for (const row of rows) {
    const authors = [...(books.get(row.id)?.authors ?? []), ...row.authors];
    books.set(row.id, { ...row, authors });
  }
  return [...books.values()];
}
