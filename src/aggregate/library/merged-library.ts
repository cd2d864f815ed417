import { isBook } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import { mapSets } from '../../search/book-sets.js';
import { openIndex } from '../../search/open-index.js';
import { docAddressOf, idAt } from '../../search/results/index-part.js';
import type { SearchIndex, ValueList } from '../../search/search-index.js';
import type { SearchRequest, ValueCount } from '../../search/search-request.js';
import { likenessOf } from '../merge/likeness.js';
import { cleanMetadata } from '../metadata/clean-metadata.js';
import type { Metadata } from '../metadata/metadata.js';
import { bookIn } from './book-in.js';
import { type Card, type CardHashes, cardOf, fileHashes } from './cards/card.js';
import type { DownloadCounts } from './download-counter.js';
import type {
  Book,
  Found,
  Hit,
  Library,
  LiveHit,
  Lookalikes,
  NameField,
  Suggestion,
} from './library.js';
import type { LibraryContext } from './library-context.js';
import { sortLiveHits } from './live-hits.js';
import { lookalikesIn } from './lookalikes.js';
import { bookLike, bookOfCard, bookWithFile, locate } from './partitions/locate.js';
import { isAlive, type Location, type Partitions } from './partitions/partition.js';
import { isHiddenCard, isHiddenFile, unexcluded } from './removed-entries.js';
import { suggestions } from './suggestions.js';

/** So many more are asked for, since only one edition of each work is shown. */
const EDITIONS_PER_WORK = 3;

export class MergedLibrary implements Library {
  readonly #partitions: Partitions;
  readonly #context: LibraryContext;
  readonly #index: SearchIndex;
  #sourceCounts?: ReadonlyMap<string, number>;
  #lookalikes?: Promise<readonly Lookalikes[]>;
  #hidingSources?: ReadonlySet<string>;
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

  idOf(former: string): string | undefined {
    const number = this.#numberOf(former);
    if (number === undefined) return undefined;
    const { part, id } = docAddressOf(this.#partitions, number);
    return this.#partitions[part]?.identities.of(id).id;
  }

  bookOf(hit: LiveHit): Book | undefined {
    const number = this.#numberOfCard(this.cardOf(hit).hashes);
    return number === undefined ? undefined : this.#book(number);
  }

  bookOfFile(slug: string, url: string): Book | undefined {
    const [hash = 0] = this.fileHashes(slug, url);
    return this.#bookAt(bookWithFile(this.#partitions, hash));
  }

  hidden(hits: readonly LiveHit[]): boolean[] {
    const context = this.#context;
    const hides = context.hiddenCopies.size > 0;
    return hits.map(
      (hit) => hides && isBook(hit.entry) && isHiddenCard(context, this.cardOf(hit).hashes),
    );
  }

  hidesFile(slug: string, url: string): boolean {
    const context = this.#context;
    const hides = context.hiddenCopies.size > 0;
    return hides && this.fileHashes(slug, url).some((file) => isHiddenFile(context, file));
  }

  hasHiddenIn(slug: string): boolean {
    this.#hidingSources ??= new Set(this.#context.hiddenCopies.values());
    return this.#hidingSources.has(slug);
  }

  find(request: SearchRequest, live: readonly LiveHit[] = []): Found {
    const hidden = this.hidden(live);
    const shown = live.filter((_, at) => !hidden[at]);
    const carded = unexcluded(
      this.#context,
      shown.map((hit) => ({ ...this.cardOf(hit), hit })),
    );
    const { known, unknown } = sortLiveHits(carded, (hashes) => this.#numberOfCard(hashes));
    const { hits, ...found } = this.#index.search(request, {
      downloads: this.#downloadsByBook(),
      sets:
        request.sets &&
        mapSets(request.sets, (ids) => [...ids].flatMap((id) => this.#numberOf(id) ?? [])),
      ...(carded.length > 0 && {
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

  lookalikes(): Promise<readonly Lookalikes[]> {
    this.#lookalikes ??= lookalikesIn(this.#partitions);
    return this.#lookalikes;
  }

  protected cardOf({ slug, entry }: LiveHit): Card {
    return cardOf(entry, this.#context.lastingSlugs.get(slug) ?? slug);
  }

  protected fileHashes(slug: string, url: string): number[] {
    return fileHashes(this.#context.lastingSlugs.get(slug) ?? slug, url);
  }

  #numberOf(id: string): number | undefined {
    for (const heir of this.#context.lineOf(id)) {
      const location = locate(this.#partitions, ({ identities }) => identities.bookOf(heir));
      if (location) return idAt(this.#partitions, location);
    }
    return undefined;
  }

  #numberOfCard(hashes: CardHashes): number | undefined {
    const location = bookOfCard(this.#partitions, hashes);
    if (location) return idAt(this.#partitions, location);
    // A source goes on calling a corrected book by its old name.
    const { uncorrected } = this.#context;
    const { part = -1, id = 0 } = bookOfCard(uncorrected, hashes) ?? {};
    const identity = uncorrected[part]?.identities.of(id);
    return identity && this.#numberOf(identity.id);
  }

  #bookAt(location: Location | undefined): Book | undefined {
    return location && this.#book(idAt(this.#partitions, location));
  }

  #book(number: number): Book {
    const { part, id } = docAddressOf(this.#partitions, number);
    return bookIn(this.#partitions[part] ?? this.#partitions[0], id);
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
