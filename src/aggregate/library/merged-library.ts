import type { FingerprintIndex } from '../../base/typed-lists/fingerprint-index.js';
import type { Entry } from '../../opds/model.js';
import type { SearchIndex, ValueList } from '../../search/search-index.js';
import type { SearchRequest, ValueCount } from '../../search/search-request.js';
import { type Ledger, parseId, spellId } from '../identity/ledger.js';
import { type Likeness, likenessOf } from '../merge/likeness.js';
import { cleanMetadata } from '../metadata/clean-metadata.js';
import type { Metadata } from '../metadata/metadata.js';
import type { Marks } from './card.js';
import { addressOf, type CopyList } from './copy-list.js';
import type { Book, Found, Hit, Library, LiveHit, ShelfField, Suggestion } from './library.js';
import { sortLiveHits } from './live-hits.js';
import { suggestions } from './suggestions.js';

/** So many more are asked for, since only one edition of each work is shown. */
const EDITIONS_PER_WORK = 3;

/** By the id of a book. A new map whenever a count changes. */
export type DownloadCounts = ReadonlyMap<string, number>;

/** A book's number is its id in the index. */
export interface LibraryParts {
  readonly index: SearchIndex;
  readonly copies: CopyList;
  readonly ledger: Ledger;
  /** By copy. */
  readonly books: Int32Array;
  /** By book. */
  readonly firstCopies: Int32Array;
  readonly records: Int32Array;
  /** Finds the record of an id. */
  readonly ids: FingerprintIndex;
  /** By record, the book that its id leads to, or -1. */
  readonly targets: Int32Array;
  readonly sourceCounts: ReadonlyMap<string, number>;
}

export class MergedLibrary implements Library {
  readonly #parts: LibraryParts;
  readonly #downloadCounts: () => DownloadCounts;
  #downloads?: { readonly of: DownloadCounts; readonly byBook: Map<number, number> };

  constructor(parts: LibraryParts, downloadCounts: () => DownloadCounts) {
    this.#parts = parts;
    this.#downloadCounts = downloadCounts;
  }

  get size(): number {
    return this.#parts.index.size;
  }

  countIn(slug: string): number {
    return this.#parts.sourceCounts.get(slug) ?? 0;
  }

  book(id: string): Book | undefined {
    const number = this.#numberOf(id);
    return number === undefined ? undefined : this.#book(number);
  }

  find(request: SearchRequest, live: readonly LiveHit[] = []): Found {
    const { known, unknown } = sortLiveHits(live, (marks) => this.#holding(marks));
    const { hits, ...found } = this.#parts.index.search(request, {
      downloads: this.#downloadsByBook(),
      ...(live.length > 0 && {
        vouched: new Map(Array.from(known, ([book, hits]) => [book, hits.map(({ slug }) => slug)])),
        extra: unknown.map(({ document }) => document),
      }),
    });
    const hitOf = ({ id, score }: { id: number; score: number }): Hit => {
      const stranger = id < this.size ? undefined : unknown[id - this.size];
      if (stranger) return { metadata: stranger.document, live: stranger.hits, score };
      const book = this.#book(id);
      return { metadata: book, book, live: known.get(id) ?? [], score };
    };
    return { ...found, hits: hits.map(hitOf) };
  }

  match(entry: Entry): Book | undefined {
    const copy = this.#matching(likenessOf(entry, cleanMetadata(entry)));
    return copy === undefined ? undefined : this.#book(this.#parts.books[copy] ?? 0);
  }

  editions(entry: Entry): readonly Book[] {
    const copies = this.#parts.copies.merger.fitting(likenessOf(entry, cleanMetadata(entry)));
    return copies.map((copy) => this.#book(this.#parts.books[copy] ?? 0));
  }

  similar(book: Metadata & { readonly id?: string }, limit: number): readonly Suggestion[] {
    const example = { ...book, id: this.#numberOf(book.id ?? '') };
    const similar = this.#parts.index.similar(example, limit * EDITIONS_PER_WORK);
    return suggestions(book, similar, (number) => this.#book(number)).slice(0, limit);
  }

  values(field: ShelfField): ValueList {
    return this.#parts.index.values(field);
  }

  titleInitials(): readonly ValueCount[] {
    return this.#parts.index.titleInitials();
  }

  #matching(likeness: Likeness): number | undefined {
    const { merger } = this.#parts.copies;
    return merger.identified(likeness) ?? merger.named(likeness, () => true);
  }

  #holding(marks: Marks): number | undefined {
    const { copies, books } = this.#parts;
    const crawled = copies.sightings.latest(marks.sighting);
    return books[crawled >= 0 ? crawled : (this.#matching(marks) ?? -1)];
  }

  #numberOf(id: string): number | undefined {
    const { ids, targets } = this.#parts;
    const number = targets[ids.latest(parseId(id) ?? 0)] ?? -1;
    return number < 0 ? undefined : number;
  }

  #book(number: number): Book {
    const { index, copies, ledger, firstCopies, records } = this.#parts;
    const record = records[number] ?? 0;
    return {
      id: spellId(ledger.ids.at(record)),
      fileName: ledger.fileName(record),
      firstSeen: ledger.firstSeen.at(record),
      copies: copies.merger
        .copiesOf(firstCopies[number] ?? 0)
        .map((copy) => addressOf(copies, copy)),
      ...index.document(number),
    };
  }

  #downloadsByBook(): ReadonlyMap<number, number> {
    const counts = this.#downloadCounts();
    if (this.#downloads?.of !== counts) {
      const byBook = new Map<number, number>();
      for (const [id, count] of counts) {
        const book = this.#numberOf(id);
        if (book !== undefined) byBook.set(book, (byBook.get(book) ?? 0) + count);
      }
      this.#downloads = { of: counts, byBook };
    }
    return this.#downloads.byBook;
  }
}
