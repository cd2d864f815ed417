import type { Catalog } from '../catalog.js';
import { type Choices, readChoice } from './book-facets.js';

export interface StatusFilter {
  /** The value of the list's parameter `status`. */
  readonly status?: string;
  /** Its facet, which appears once the reader has given some book a status. */
  readonly choices: readonly Choices[];
  readonly queries: readonly string[];
  admits(book: string): boolean;
}

const TITLES = { unread: 'Unread', want: 'Wanted', reading: 'Reading', read: 'Read' } as const;
const NAMES = Object.keys(TITLES) as (keyof typeof TITLES)[];

const CHOICES: Choices = {
  title: 'Status',
  parameter: 'status',
  choices: [{ title: 'Any status' }, ...NAMES.map((value) => ({ title: TITLES[value], value }))],
};

export function statusFilter({ statuses }: Catalog, query: URLSearchParams): StatusFilter {
  const status = readChoice(query, 'status', NAMES);
  return {
    status,
    choices: status || !statuses.isEmpty ? [CHOICES] : [],
    queries: status ? [`status:${status}`] : [],
    admits(book) {
      const its = statuses.of(book).status;
      return status === 'unread' ? its !== 'read' : its === status;
    },
  };
}
