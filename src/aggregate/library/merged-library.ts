import type { Entry } from '../../opds/model.js';
import { openIndex } from '../../search/open-index.js';
import { idAt, type Place, placeOf } from '../../search/results/index-part.js';
import type { SearchIndex, ValueList } from '../../search/search-index.js';
import type { SearchRequest, ValueCount } from '../../search/search-request.js';
import type { Ledger } from '../identity/ledger.js';
import { likenessOf } from '../merge/likeness.js';
import { cleanMetadata } from '../metadata/clean-metadata.js';
import type { Metadata } from '../metadata/metadata.js';
import { type Card, cardOf, fileMarks } from './cards/card.js';
import type { DownloadCounts } from './download-counter.js';
import type { Book, Found, Hit, Library, LiveHit, ShelfField, Suggestion } from './library.js';
import { sortLiveHits } from './live-hits.js';
import { suggestions } from './suggestions.js';
import { addressOf } from './tiers/copy-list.js';
import { bookLike, bookOfCard, bookWithFile, locate } from './tiers/locate.js';
import { copiesOfBook, isAlive, type Tiers } from './tiers/tier.js';

/** So many more are asked for, since only one edition of each work is shown. */
const EDITIONS_PER_WORK = 3;

/** What the owner's library and all its views have in common. */
export interface Setting {
  readonly ledger: Ledger;
  /** By slug, for the sources that were renamed. */
  readonly lastingSlugs: ReadonlyMap<string, string>;
  downloadCounts(): DownloadCounts;
}

export class MergedLibrary implements Library {
  readonly #tiers: Tiers;
  readonly #setting: Setting;
  readonly #index: SearchIndex;
  #sourceCounts?: ReadonlyMap<string, number>;
  #downloads?: { readonly of: DownloadCounts; readonly byBook: Map<number, number> };

  constructor(tiers: Tiers, setting: Setting) {
    this.#tiers = tiers;
    this.#setting = setting;
    this.#index = openIndex(tiers);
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
    const [mark = 0] = this.fileMarks(slug, url);
    return this.#bookAt(bookWithFile(this.#tiers, mark));
  }

  hidden(hits: readonly LiveHit[]): boolean[] {
    return hits.map(() => false);
  }

  hidesFile(_slug: string, _url: string): boolean {
    return false;
  }

  find(request: SearchRequest, live: readonly LiveHit[] = []): Found {
    const carded = live.map((hit) => ({ ...this.cardOf(hit), hit }));
    const { known, unknown } = sortLiveHits(carded, (marks) => {
      const place = bookOfCard(this.#tiers, marks);
      return place && idAt(this.#tiers, place);
    });
    const { hits, ...found } = this.#index.search(request, {
      downloads: this.#downloadsByBook(),
      ...(live.length > 0 && {
        vouched: new Map(Array.from(known, ([book, hits]) => [book, hits.map(({ slug }) => slug)])),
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
    return this.#bookAt(bookLike(this.#tiers, likenessOf(entry, cleanMetadata(entry))));
  }

  editions(entry: Entry): readonly Book[] {
    const likeness = likenessOf(entry, cleanMetadata(entry));
    return this.#tiers.flatMap((tier, part) =>
      tier.copies.merger
        .fitting(likeness)
        .map((copy) => tier.books[copy])
        .filter((id) => isAlive(tier, id))
        .flatMap((id) => this.#bookAt({ part, id }) ?? []),
    );
  }

  similar(book: Metadata & { readonly id?: string }, limit: number): readonly Suggestion[] {
    const example = { ...book, id: this.#numberOf(book.id ?? '') };
    const similar = this.#index.similar(example, limit * EDITIONS_PER_WORK);
    return suggestions(book, similar, (number) => this.#book(number)).slice(0, limit);
  }

  values(field: ShelfField): ValueList {
    return this.#index.values(field);
  }

  titleInitials(): readonly ValueCount[] {
    return this.#index.titleInitials();
  }

  protected cardOf({ slug, entry }: LiveHit): Card {
    return cardOf(entry, this.#setting.lastingSlugs.get(slug) ?? slug);
  }

  protected fileMarks(slug: string, url: string): number[] {
    return fileMarks(this.#setting.lastingSlugs.get(slug) ?? slug, url);
  }

  #numberOf(id: string): number | undefined {
    for (const heir of this.#setting.ledger.lineOf(id)) {
      const place = locate(this.#tiers, ({ identities }) => identities.bookOf(heir));
      if (place) return idAt(this.#tiers, place);
    }
    return undefined;
  }

  #bookAt(place: Place | undefined): Book | undefined {
    return place && this.#book(idAt(this.#tiers, place));
  }

  #book(number: number): Book {
    const { part, id } = placeOf(this.#tiers, number);
    const tier = this.#tiers[part] ?? this.#tiers[0];
    const copies = copiesOfBook(tier, id).map((copy) => addressOf(tier.copies, copy));
    // Node 20 is slow at a spread that further keys follow.
    return Object.assign(this.#index.document(number), tier.identities.of(id), { copies });
  }

  #downloadsByBook(): ReadonlyMap<number, number> {
    const counts = this.#setting.downloadCounts();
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
