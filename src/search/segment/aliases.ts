import { type Steps, times } from '../../base/slicing/steps.js';
import { countsToStarts, IntListsBuilder, increment } from '../../base/typed-lists/int-lists.js';
import type { StoredDocument } from '../search-index.js';
import type { TextField } from '../search-request.js';
import { terms } from '../text/analyzer.js';
import { mainTitleLength } from '../text/subtitle.js';
import { spelledOut } from '../text/umlauts.js';
import type { Text } from './segment.js';

type Series = NonNullable<StoredDocument['series']>;

export interface Named extends Pick<StoredDocument, 'title' | 'authors' | 'series' | 'subjects'> {
  readonly otherSeries?: readonly Series[];
}

/** Sources that keep sending new spellings must not make one book slow to search. */
const MOST_PER_FIELD = 32;

/** One field's aliases, for the few books that have any. */
class AliasRows {
  readonly #terms = new IntListsBuilder();
  readonly #books: number[] = [];
  readonly #numbers: number[] = [];
  readonly #rowsOf = new Map<number, number[]>();

  constructor(readonly field: TextField) {}

  add(id: number, termIds: readonly number[], number = Number.NaN): void {
    const rows = this.#rowsOf.get(id) ?? [];
    const spelling = termIds.join();
    const isSame = (row: number): boolean => this.#terms.get(row).join() === spelling;
    if (termIds.length === 0 || rows.length >= MOST_PER_FIELD || rows.some(isSame)) return;
    this.#rowsOf.set(id, [...rows, this.#books.push(id) - 1]);
    this.#terms.push(termIds);
    this.#numbers.push(number);
  }

  *finish(size: number, ranks: Int32Array): Steps<Text[]> {
    const books = this.#books;
    if (books.length === 0) return [];
    const starts = new Int32Array(size + 1);
    for (const id of books) increment(starts, id);
    countsToStarts(starts);
    const items = new Int32Array(books.length);
    const next = starts.slice();
    yield* times(books.length, (row) => {
      items[increment(next, books[row] ?? 0)] = row;
    });
    const lists = yield* this.#terms.finish(ranks);
    const numbers = Float64Array.from(this.#numbers);
    return [{ field: this.field, terms: lists, rowsByBook: { starts, items }, numbers }];
  }
}

/**
 * Collects aliases, which find a book but are not shown: the names in its other copies, and
 * `Mueller` for `Müller`.
 */
export class AliasBuilder {
  readonly #titles = new AliasRows('title');
  readonly #authors = new AliasRows('author');
  readonly #series = new AliasRows('series');
  readonly #subjects = new AliasRows('subject');

  constructor(private readonly numbered: (terms: readonly string[]) => number[]) {}

  /** Takes those names of a copy that the book, as it is `shown`, lacks. */
  add(id: number, copy: Named, shown: Named = copy): void {
    for (const title of unseen(copy.title, copy.title === shown.title)) {
      this.#titles.add(id, this.#termsOf(title), mainTitleLength(title));
    }
    for (const author of copy.authors) {
      for (const name of unseen(author, shown.authors.includes(author))) {
        this.#authors.add(id, this.#termsOf(name));
      }
    }
    if (copy.series) this.#addSeries(id, copy.series, shown);
    for (const series of copy.otherSeries ?? []) this.#addSeries(id, series, shown);
    for (const subject of copy === shown ? [] : copy.subjects) {
      if (!shown.subjects.includes(subject)) this.#subjects.add(id, this.#termsOf(subject));
    }
  }

  *finish(size: number, ranks: Int32Array): Steps<Text[]> {
    const texts: Text[] = [];
    for (const rows of [this.#titles, this.#authors, this.#series, this.#subjects]) {
      texts.push(...(yield* rows.finish(size, ranks)));
    }
    return texts;
  }

  /** A row ends with the terms of its position, so that `series:(discworld 4)` finds it. */
  #addSeries(id: number, { name, position }: Series, shown: Named): void {
    const isShown = name === shown.series?.name && position === shown.series.position;
    for (const spelling of unseen(name, isShown)) {
      this.#series.add(id, this.#termsOf(`${spelling} ${position ?? ''}`), position);
    }
  }

  #termsOf(text: string): number[] {
    return this.numbered(terms(text));
  }
}

function unseen(name: string, isShown: boolean): string[] {
  const spellings = isShown ? [] : [name];
  const plain = spelledOut(name);
  if (plain !== name) spellings.push(plain);
  return spellings;
}
