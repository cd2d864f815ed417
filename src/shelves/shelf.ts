import { z } from 'zod';
import { typedName } from '../base/typed-name.js';

/** What a reader chooses for a shelf. */
export interface ShelfSettings {
  readonly name: string;
  /** With one, the shelf holds its hits. Without, it holds the books that were put on it. */
  readonly query?: string;
  /** The other readers may see it. */
  readonly shared: boolean;
}

/** Part of the store format. */
export interface Shelf extends ShelfSettings {
  readonly id: string;
  /** The id of the reader who made it. */
  readonly reader: string;
}

const query = z
  .string()
  .normalize()
  .transform((text) => text.replace(/\s+/g, ' ').trim() || undefined)
  .refine((text) => !/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/u.test(text ?? ''), 'must be plain text')
  .nullish()
  .transform((text) => text ?? undefined);

export const NEW_SHELF = z.strictObject({
  name: typedName,
  query: query.optional(),
  shared: z.boolean().default(false),
});

export const SHELF_CHANGES = z
  .strictObject({ name: typedName, query, shared: z.boolean() })
  .partial();

export const STATUSES = ['want', 'reading', 'read', 'none'] as const;

export type Status = (typeof STATUSES)[number];

/** Part of the store format. */
export interface Mark {
  /** When the book was shelved or given its status, in milliseconds. */
  readonly at: number;
  /** It came from a file, so the book isn't fetched ahead. */
  readonly imported?: true;
}

/** Part of the store format. */
export interface DatedStatus extends Mark {
  readonly status: Status;
}

export const MOST_SHELVES = 1000;
export const MOST_SHELVED_BOOKS = 100_000;
