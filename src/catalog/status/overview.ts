import type { Catalog } from '../catalog.js';
import type { SourceReport, StatusReport } from './status-report.js';

export type SourceOverview = Pick<SourceReport, 'slug' | 'name' | 'state' | 'reachable' | 'books'>;

/** As much of the status as any reader may know. */
export interface Overview {
  readonly ready: boolean;
  readonly books: number;
  readonly sources: readonly SourceOverview[];
}

export function overviewOf({ sources, library }: Catalog, status: StatusReport): Overview {
  return {
    ready: status.ready,
    books: library().size,
    sources: status.sources
      .filter(({ slug }) => sources.find(slug))
      .map(({ slug, name, state, reachable }) => ({
        slug,
        name,
        state,
        reachable,
        books: library().countIn(slug),
      })),
  };
}
