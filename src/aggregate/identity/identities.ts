import { spellId } from './book-id.js';
import type { Ledger } from './ledger.js';
import type { Recognised } from './recognise-books.js';

/** What a book keeps for as long as the store lives. */
export interface Identity {
  /** Letters and digits. */
  readonly id: string;
  /** `bookFileName` of what it was called when first seen. */
  readonly fileName: string;
  readonly firstSeen: number;
}

/** Of the books of one build, by their numbers in it. */
export interface Identities {
  of(book: number): Identity;
  /** Orders books as they were first seen. */
  dateOf(book: number): number;
  /** Also finds a book by the id of one that has merged into it. */
  bookOf(id: number): number | undefined;
}

export function registeredIdentities({ records, holders }: Recognised, ledger: Ledger): Identities {
  return {
    of(book) {
      const record = records[book] ?? 0;
      return {
        id: spellId(ledger.ids.at(record)),
        fileName: ledger.fileNames.at(record),
        firstSeen: ledger.firstSeen.at(record),
      };
    },
    dateOf: (book) => ledger.dates.at(records[book] ?? 0),
    bookOf(id) {
      const book = holders[ledger.recordOf(id) ?? -1] ?? -1;
      return book < 0 ? undefined : book;
    },
  };
}
