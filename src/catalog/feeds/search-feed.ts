import { RequestError } from '../../base/request-error.js';
import { pageOf } from '../../pagination/window.js';
import type { FeedRoute } from '../catalog.js';
import { bookList } from './book-list.js';
import { frame, searchPath } from './frame.js';
import { listWindow } from './page-size.js';

/** Searches everywhere, or in the source that the path names. */
export const searchFeed: FeedRoute = async (catalog, request) => {
  const { params, query, hrefs } = request;
  const source = params.slug ? catalog.sources.get(params.slug).source : undefined;
  // OPDS 2 readers fill in a variable that has to be called `query`.
  const q = (query.get('q') ?? query.get('query'))?.trim();
  if (q === undefined && hrefs.format !== 'html') {
    throw new RequestError(400, 'The parameter "q" is missing.');
  }
  const scope = source ? `Search ${source.name}` : 'Search';
  const head = {
    path: searchPath(source?.slug),
    parameters: { q: q ?? '' },
    title: q ? `${scope}: ${q}` : scope,
    trail: source && [{ title: source.name, href: hrefs.feed(`/source/${source.slug}/`) }],
    searches: source?.slug,
  };
  if (!q) {
    const page = pageOf([], listWindow(catalog, request));
    return frame(catalog, request, { ...head, kind: 'acquisition', page });
  }
  return bookList(catalog, request, {
    ...head,
    selection: { query: q, matching: 'forgiving', filters: source && { source: source.slug } },
    order: 'relevance',
  });
};
