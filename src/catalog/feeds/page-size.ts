import { isAcquisition, Rel } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import { readWindow, type Window } from '../../pagination/window.js';
import type { Catalog, FeedRequest, ServedFeed } from '../catalog.js';

const DEFAULT_PAGE_SIZE = 60;
/** CrossPoint runs on a microcontroller, and has crashed on feeds of 30 KB. */
const CROSSPOINT_PAGE_SIZE = 20;

export function windowOf({ query, reader }: FeedRequest, pageSize: number): Window {
  const most = reader === 'CrossPoint' ? CROSSPOINT_PAGE_SIZE : pageSize;
  return readWindow(query, Math.min(pageSize, most));
}

/** A page size of 0 turns paging off only for the sources' own feeds. */
export function listWindow({ server }: Catalog, request: FeedRequest): Window {
  return windowOf(request, server.pageSize || DEFAULT_PAGE_SIZE);
}

/** CrossPoint gets the feed without all that it never shows. */
export function trimmedFor({ reader }: FeedRequest, feed: ServedFeed): ServedFeed {
  return reader === 'CrossPoint' ? { ...feed, facets: [], entries: feed.entries.map(bare) } : feed;
}

function bare({ id, title, updated, authors, links }: Entry): Entry {
  return {
    id,
    title,
    updated,
    authors: authors?.map(({ name }) => ({ name })),
    links: links.filter((link) => isAcquisition(link) || link.rel === Rel.subsection),
  };
}
