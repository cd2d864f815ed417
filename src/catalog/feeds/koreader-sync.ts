import { isBook } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import type { Window } from '../../pagination/window.js';
import type { ValueFilter } from '../../search/search-request.js';
import type { Catalog, FeedRequest } from '../catalog.js';
import { listWindow } from './page-size.js';

// KOReader's catalog sync reads a feed from the top, down to the book that was first last time. Its
// requests look like those of browsing, so every feed that KOReader gets has to be safe to sync.

/** A sync takes 50 books, and loses them if last time's first book opens a later page. */
const SHORTEST_PAGE = 60;

export const HAS_A_FILE: ValueFilter = { field: 'format', values: [''], prefix: true };

/**
 * Whether a newest-first list must leave out the books that have no file. A loan at the top of a
 * page ends a first sync, and a sample or a shop's page would be saved as the book.
 */
export function syncsFilesOnly({ reader }: FeedRequest): boolean {
  return reader === 'KOReader';
}

export function syncWindow(catalog: Catalog, request: FeedRequest): Window {
  const window = listWindow(catalog, request);
  if (request.reader !== 'KOReader' || request.query.has('limit')) return window;
  return { ...window, limit: Math.max(window.limit, SHORTEST_PAGE) };
}

/**
 * A sync crashes on a page that mixes books and folders. So KOReader gets the entries of the first
 * one's kind, and the others as a further page, `?rest=true`, which it appends to the same list.
 */
export function unmixed(
  { reader, query }: FeedRequest,
  entries: readonly Entry[],
): { entries: readonly Entry[]; hasRest: boolean } {
  const [first] = entries;
  if (reader !== 'KOReader' || !first) return { entries, hasRest: false };
  const rest = entries.filter((entry) => isBook(entry) !== isBook(first));
  if (rest.length === 0) return { entries, hasRest: false };
  if (query.has('rest')) return { entries: rest, hasRest: false };
  return { entries: entries.filter((entry) => isBook(entry) === isBook(first)), hasRest: true };
}

/** A sync stops at a page of folders, so the books of a search go before them. */
export function booksFirst({ reader }: FeedRequest, entries: readonly Entry[]): readonly Entry[] {
  if (reader !== 'KOReader') return entries;
  return entries.toSorted((a, b) => Number(isBook(b)) - Number(isBook(a)));
}
