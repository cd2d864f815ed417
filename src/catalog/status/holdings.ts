import type { Catalog } from '../catalog.js';
import type { SourceReport, StatusReport } from './status-report.js';

export type SourceHoldings = Pick<SourceReport, 'slug' | 'name' | 'state' | 'books'>;

/** As much of the status as any reader may know. */
export interface Holdings {
  readonly ready: boolean;
  readonly books: number;
  readonly sources: readonly SourceHoldings[];
}

export function holdingsOf({ sources, library }: Catalog, status: StatusReport): Holdings {
  return {
    ready: status.ready,
    books: library().size,
    sources: status.sources
      .filter(({ slug }) => sources.find(slug))
      .map(({ slug, name, state }) => ({ slug, name, state, books: library().countIn(slug) })),
  };
}
