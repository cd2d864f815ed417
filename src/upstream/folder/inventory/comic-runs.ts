import type { Series } from '../../../opds/model.js';
import type { Book } from './book.js';
import { factsOfBook, isComicBook } from './book-facts.js';

/** A book stays the same object until its files change, so each name is read once. */
const runs = new WeakMap<Book, Series | undefined>();

/**
 * Publishers start a series again at number 1. Where a folder holds several such runs, each is a
 * series of its own, with its year in its name.
 */
export class ComicRuns {
  readonly #years = new Map<string, Set<number | undefined>>();

  add(book: Book): void {
    const run = runOf(book);
    if (run) this.#years.set(run.name, (this.#years.get(run.name) ?? new Set()).add(run.since));
  }

  /** For when all books have been added. */
  setApart(book: Book): Book {
    const run = runOf(book);
    const isOneOfSeveral = run && (this.#years.get(run.name)?.size ?? 0) > 1;
    return isOneOfSeveral ? { ...book, namesRun: true, revision: `${book.revision} run` } : book;
  }
}

function runOf(book: Book): Series | undefined {
  if (!isComicBook(book)) return undefined;
  if (!runs.has(book)) {
    const { series } = factsOfBook(book);
    runs.set(book, series?.since && !series.name.includes(`${series.since}`) ? series : undefined);
  }
  return runs.get(book);
}
