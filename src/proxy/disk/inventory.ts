import { hash } from 'node:crypto';

/** A source's file, a source's cover, or something that was made here, such as a kepub. */
export type Kind = 'file' | 'cover' | 'made';

/** What is known of an item besides its bytes. It is stored beside them, as JSON. */
export interface Details {
  /** The source's lasting slug. */
  readonly source?: string;
  /** Relative to the source, so that it outlives a new host name. */
  readonly url?: string;
  /** The type, file name and validators that it came with. */
  readonly headers: Readonly<Record<string, string>>;
  /** When the source last sent or confirmed it. */
  readonly checkedAt: number;
  /** The id of the library's book that it belongs to. */
  readonly book?: string;
  /** Stands for what the source's listing said of it at that time. */
  readonly listedAs?: string;
  /** The source has been seen to have other bytes. */
  readonly outdated?: boolean;
}

/** One whole file in the folder. */
export interface Item {
  readonly id: string;
  /** Random, and new whenever the bytes are written. */
  readonly version: string;
  readonly size: number;
  /** Otherwise it is cache, and may be evicted. */
  readonly pinned: boolean;
  readonly usedAt: number;
  /** Those of a cover that is mere cache stay on disk, as there may be very many. */
  readonly details?: Details;
}

export interface Usage {
  cached: number;
  pinned: number;
}

/** What an item's details take on disk. */
const DISK_BLOCK = 4096;

const hex = (text: string, length: number): string => hash('sha256', text, 'hex').slice(0, length);

/** `KIND-SOURCE-KEY`. It is in lower case, which every file system keeps apart. */
export function itemId(kind: Kind, lastingSlug: string, key: string): string {
  return `${kind}-${sourceTag(lastingSlug)}-${hex(key, 24)}`;
}

export function sourceTag(lastingSlug: string): string {
  return hex(lastingSlug, 8);
}

export function partsOfId(id: string): { kind: Kind; tag: string } {
  const [kind, tag = ''] = id.split('-');
  return { kind: kind as Kind, tag };
}

export function roomOf({ size }: Pick<Item, 'size'>): number {
  return size + DISK_BLOCK;
}

/** The folder's items as this process knows them, with running totals. */
export class Inventory {
  /** The least recently used first. */
  readonly cached = new Map<string, Item>();
  readonly pinned = new Map<string, Item>();
  readonly usage: Usage = { cached: 0, pinned: 0 };
  readonly #sources = new Map<string, { bytes: number; books: Map<string, number> }>();

  get(id: string): Item | undefined {
    return this.pinned.get(id) ?? this.cached.get(id);
  }

  all(): Item[] {
    return [...this.pinned.values(), ...this.cached.values()];
  }

  set(item: Item): void {
    const known = this.get(item.id);
    // An item that is only amended keeps its turn to be evicted.
    if (known?.pinned === item.pinned && known.usedAt === item.usedAt) this.#count(known, -1);
    else this.delete(item.id);
    (item.pinned ? this.pinned : this.cached).set(item.id, item);
    this.#count(item, 1);
  }

  delete(id: string): void {
    const item = this.get(id);
    if (!item) return;
    (item.pinned ? this.pinned : this.cached).delete(id);
    this.#count(item, -1);
  }

  /** The room that a source's items take, and its books with the number of their files. */
  of(lastingSlug: string): { bytes: number; books: ReadonlyMap<string, number> } {
    return this.#sources.get(sourceTag(lastingSlug)) ?? { bytes: 0, books: new Map() };
  }

  #count(item: Item, sign: 1 | -1): void {
    const { kind, tag } = partsOfId(item.id);
    const source = this.#sources.get(tag) ?? { bytes: 0, books: new Map<string, number>() };
    this.#sources.set(tag, source);
    source.bytes += sign * roomOf(item);
    this.usage[item.pinned ? 'pinned' : 'cached'] += sign * roomOf(item);
    const book = kind === 'file' && item.details?.book;
    if (!book) return;
    const files = (source.books.get(book) ?? 0) + sign;
    if (files > 0) source.books.set(book, files);
    else source.books.delete(book);
  }
}
