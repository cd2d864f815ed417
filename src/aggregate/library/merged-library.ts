import type { Entry } from '../../opds/model.js';
import { mapSets } from '../../search/book-sets.js';
import { openIndex } from '../../search/open-index.js';
import { docAddressOf, idAt } from '../../search/results/index-part.js';
import type { SearchIndex, ValueList } from '../../search/search-index.js';
import type { SearchRequest, ValueCount } from '../../search/search-request.js';
import type { Ledger } from '../identity/ledger.js';
import { likenessOf } from '../merge/likeness.js';
import { cleanMetadata } from '../metadata/clean-metadata.js';
import type { Metadata } from '../metadata/metadata.js';
import { type Card, cardOf, fileHashes } from './cards/card.js';
import type { DownloadCounts } from './download-counter.js';
import type { Book, Found, Hit, Library, LiveHit, NameField, Suggestion } from './library.js';
import { sortLiveHits } from './live-hits.js';
import { addressOf } from './partitions/copy-list.js';
import { bookLike, bookOfCard, bookWithFile, locate } from './partitions/locate.js';
import { copiesOfBook, isAlive, type Location, type Partitions } from './partitions/partition.js';
import { suggestions } from './suggestions.js';

/** So many more are asked for, since only one edition of each work is shown. */
const EDITIONS_PER_WORK = 3;

/** What the owner's library and all its views have in common. */
export interface LibraryContext {
  readonly ledger: Ledger;
  /** By slug, for the sources that were renamed. */
  readonly lastingSlugs: ReadonlyMap<string, string>;
  downloadCounts(): DownloadCounts;
}

export class MergedLibrary implements Library {
  readonly #partitions: Partitions;
  readonly #context: LibraryContext;
  readonly #index: SearchIndex;
  #sourceCounts?: ReadonlyMap<string, number>;
  #downloads?: { readonly of: DownloadCounts; readonly byBook: Map<number, number> };

  constructor(partitions: Partitions, context: LibraryContext) {
    this.#partitions = partitions;
    this.#context = context;
    this.#index = openIndex(partitions);
  }

  get size(): number {
    return this.#index.size;
  }

  countIn(slug: string): number {
    this.#sourceCounts ??= new Map(
      this.#index.sourceCounts().map(({ value, count }) => [value, count]),
    );
    return this.#sourceCounts.get(slug) ?? 0;
  }

  book(id: string): Book | undefined {
    const number = this.#numberOf(id);
    return number === undefined ? undefined : this.#book(number);
  }

  bookOfFile(slug: string, url: string): Book | undefined {
    const [hash = 0] = this.fileHashes(slug, url);
    return this.#bookAt(bookWithFile(this.#partitions, hash));
  }

  hidden(hits: readonly LiveHit[]): boolean[] {
    return hits.map(() => false);
  }

  hidesFile(_slug: string, _url: string): boolean {
    return false;
  }

  find(request: SearchRequest, live: readonly LiveHit[] = []): Found {
    const carded = live.map((hit) => ({ ...this.cardOf(hit), hit }));
    const { known, unknown } = sortLiveHits(carded, (hashes) => {
      const location = bookOfCard(this.#partitions, hashes);
      return location && idAt(this.#partitions, location);
    });
    const { hits, ...found } = this.#index.search(request, {
      downloads: this.#downloadsByBook(),
      sets:
        request.sets &&
        mapSets(request.sets, (ids) => [...ids].flatMap((id) => this.#numberOf(id) ?? [])),
      ...(live.length > 0 && {
        foundLive: new Map(
          Array.from(known, ([book, hits]) => [book, hits.map(({ slug }) => slug)]),
        ),
        extra: unknown.map(({ document }) => document),
      }),
    });
    const { idCount } = this.#index;
    const hitOf = ({ id, score }: { id: number; score: number }): Hit => {
      const stranger = id < idCount ? undefined : unknown[id - idCount];
      if (stranger) return { metadata: stranger.document, live: stranger.hits, score };
      const book = this.#book(id);
      return { metadata: book, book, live: known.get(id) ?? [], score };
    };
    return { ...found, hits: hits.map(hitOf) };
  }

  match(entry: Entry): Book | undefined {
    return this.#bookAt(bookLike(this.#partitions, likenessOf(entry, cleanMetadata(entry))));
  }

  editions(entry: Entry): readonly Book[] {
    const likeness = likenessOf(entry, cleanMetadata(entry));
    return this.#partitions.flatMap((partition, part) =>
      partition.copies.merger
        .fitting(likeness)
        .map((copy) => partition.books[copy])
        .filter((id) => isAlive(partition, id))
        .flatMap((id) => this.#bookAt({ part, id }) ?? []),
    );
  }

  similar(book: Metadata & { readonly id?: string }, limit: number): readonly Suggestion[] {
    const example = { ...book, id: this.#numberOf(book.id ?? '') };
    const similar = this.#index.similar(example, limit * EDITIONS_PER_WORK);
    return suggestions(book, similar, (number) => this.#book(number)).slice(0, limit);
  }

  values(field: NameField): ValueList {
    return this.#index.values(field);
  }

  titleInitials(): readonly ValueCount[] {
    return this.#index.titleInitials();
  }

  protected cardOf({ slug, entry }: LiveHit): Card {
    return cardOf(entry, this.#context.lastingSlugs.get(slug) ?? slug);
  }

  protected fileHashes(slug: string, url: string): number[] {
    return fileHashes(this.#context.lastingSlugs.get(slug) ?? slug, url);
  }

  #numberOf(id: string): number | undefined {
    for (const heir of this.#context.ledger.lineOf(id)) {
      const location = locate(this.#partitions, ({ identities }) => identities.bookOf(heir));
      if (location) return idAt(this.#partitions, location);
    }
    return undefined;
  }

  #bookAt(location: Location | undefined): Book | undefined {
    return location && this.#book(idAt(this.#partitions, location));
  }

  #book(number: number): Book {
    const { part, id } = docAddressOf(this.#partitions, number);
    const partition = this.#partitions[part] ?? this.#partitions[0];
    const copies = copiesOfBook(partition, id).map((copy) => addressOf(partition.copies, copy));
    // Node 20 is slow at a spread that further keys follow.
    return Object.assign(this.#index.document(number), partition.identities.of(id), { copies });
  }

  #downloadsByBook(): ReadonlyMap<number, number> {
    const counts = this.#context.downloadCounts();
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
