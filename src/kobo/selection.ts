import type { Library } from '../aggregate/library/library.js';
import type { Shelf } from '../shelves/shelf.js';
import type { Kobo } from './kobo.js';
import type { HeldBook, HeldState, HeldTag } from './records.js';

/** What a Kobo has, by the ids that it knows. */
export interface Held {
  readonly books: ReadonlyMap<string, HeldBook>;
  readonly states: ReadonlyMap<string, HeldState>;
  readonly tags: ReadonlyMap<string, HeldTag>;
}

export interface SyncedShelf {
  readonly shelf: Shelf;
  /** By their present ids. */
  readonly books: readonly string[];
  /** Its query no longer works, so its books aren't known. */
  readonly isBroken: boolean;
}

/** Which books belong on a Kobo. */
export class Selection {
  readonly shelves: ReadonlyMap<string, SyncedShelf>;
  /** By their present ids. A Kobo downloads the first few unasked, so those in hand come first. */
  readonly books: ReadonlySet<string>;
  readonly #kobo: Kobo;
  readonly #library: Library;
  readonly #held: Held;
  /** The ids of the collections that each book is in on the Kobo. */
  readonly #tagsOf = new Map<string, string[]>();

  constructor(kobo: Kobo, held: Held) {
    const { shelves, statuses, library } = kobo.catalog;
    this.#kobo = kobo;
    this.#library = library();
    this.#held = held;
    const synced = shelvesOf(kobo).map((shelf) => ({
      shelf,
      books: shelf.query
        ? shelves.books(shelf).map(({ id }) => id)
        : [...shelves.shelved(shelf).keys()],
      isBroken: Boolean(shelves.failureOf(shelf)),
    }));
    const marked = kobo.device.shelves
      ? []
      : [...statuses.with('reading').keys(), ...statuses.with('want').keys()];
    this.shelves = new Map(synced.map((one) => [one.shelf.id, one]));
    this.books = new Set([...marked, ...synced.flatMap(({ books }) => books)]);
    for (const [tag, { books }] of held.tags) {
      for (const id of books) this.#tagsOf.set(id, [...(this.#tagsOf.get(id) ?? []), tag]);
    }
  }

  /** A removal costs the reader their notes, so it takes a person's doing. */
  keeps(id: string, { slug, url }: HeldBook): boolean {
    const book = this.#library.idOf(id);
    const tags = this.#tagsOf.get(id) ?? [];
    if (!book) {
      const isShelfGone = tags.length > 0 && !tags.some((tag) => this.shelves.has(tag));
      return !isShelfGone && !this.#library.hidesFile(slug, url);
    }
    if (this.books.has(book) || tags.some((tag) => this.shelves.get(tag)?.isBroken)) return true;
    if (this.#kobo.device.shelves || tags.length > 0) return false;
    // It came for its status. To finish it, or to mark it as unread there, isn't to take it off.
    const { status, at } = this.#kobo.catalog.statuses.of(book);
    return status === 'read' || at === this.#held.states.get(id)?.unreadAt;
  }
}

/** When the book was last shelved or marked by hand for this Kobo, or 0. */
export function chosenAt(kobo: Kobo, book: string): number {
  const { shelves, statuses } = kobo.catalog;
  const { status, at, by } = statuses.of(book);
  const isAskedFor = by === 'hand' && (status === 'want' || status === 'reading');
  const times = shelvesOf(kobo).map((shelf) => shelves.shelved(shelf).get(book)?.at ?? 0);
  return Math.max(isAskedFor ? at : 0, ...times);
}

function shelvesOf({ device, catalog: { shelves } }: Kobo): Shelf[] {
  return device.shelves?.flatMap((id) => shelves.find(id) ?? []) ?? shelves.own;
}

/** The book was removed on the Kobo. It stays on its shelves, and comes again if it is added anew. */
export async function decline(kobo: Kobo, id: string): Promise<void> {
  const declined = chosenAt(kobo, kobo.catalog.library().idOf(id) ?? id);
  await kobo.records.books.update(id, (told) =>
    told?.value ? { value: { ...told.value, declined }, page: 0 } : told,
  );
}
