import type { Steps } from '../../base/slicing/steps.js';
import { NumberList } from '../../base/typed-lists/number-list.js';
import type { Alias } from './aliases.js';
import { KeyList } from './key-list.js';
import { type Copy, relationByAlias } from './merge-rules.js';

/** The books as they are after the joins by identifier and by name. */
export interface MergedBooks {
  bookOf(copy: number): number;
  withWork(work: number): readonly number[];
  described(book: number): readonly Copy[];
}

const SEVERAL = -1;

/** The aliases of all copies. */
export class AliasList {
  readonly works = new KeyList();
  readonly #traits = new NumberList();
  readonly #values = new NumberList();

  add(copy: number, [work, trait, value]: Alias): void {
    this.works.add(copy, work);
    this.#traits.push(trait);
    this.#values.push(value);
  }

  /**
   * The pairs of books that an alias links to each other and to no third. An alias is a guess, and
   * the author's other titles are the check on it.
   */
  *matches(books: MergedBooks): Steps<[number, number][]> {
    const partners = new Map<number, number>();
    const link = (book: number, other: number): void => {
      partners.set(book, (partners.get(book) ?? other) === other ? other : SEVERAL);
    };
    const matches: [number, number][] = [];
    for (const [row, work] of this.works.index.keys.entries()) {
      const book = books.bookOf(this.works.copyAt(row));
      for (const named of books.withWork(work)) {
        if (named === book) continue;
        const alias = [work, this.#traits.at(row), this.#values.at(row)] as const;
        const relation = relationByAlias(alias, books.described(book), books.described(named));
        if (relation === 'none') continue;
        link(book, named);
        link(named, book);
        if (relation === 'match') matches.push([book, named]);
      }
      if (row % 16 === 0) yield;
    }
    return matches.filter(([a, b]) => partners.get(a) === b && partners.get(b) === a);
  }
}
