import { RequestError } from '../base/request-error.js';
import { isBelow, urlBelow } from '../upstream/source-url.js';
import type { Upstream } from '../upstream/upstream.js';
import type { Catalog, FeedRequest } from './catalog.js';

// Links saved from the Go project name their target in the clear, so anyone can make one up.

const OUR_PARAMETERS = ['offset', 'limit', 'rest', 'apikey'];

/** The file that `?url=` names. */
export async function urlInQuery(
  catalog: Catalog,
  upstream: Upstream,
  request: FeedRequest,
): Promise<string> {
  const url = await feedInQuery(catalog, upstream, request);
  catalog.links.require(upstream, url);
  return url;
}

export async function feedInQuery(
  catalog: Catalog,
  upstream: Upstream,
  request: FeedRequest,
): Promise<string> {
  const text = request.query.get('url');
  if (!text) throw new RequestError(400, 'The parameter "url" is missing.');
  if (!URL.canParse(text)) throw new RequestError(400, 'The parameter "url" is not a URL.');
  return permitted(catalog, upstream, request, new URL(text).href);
}

/** The target of a path, still percent-encoded, that is appended to the source's. */
export async function urlInPath(
  catalog: Catalog,
  upstream: Upstream,
  request: FeedRequest,
): Promise<string> {
  const query = new URLSearchParams(request.query);
  for (const name of OUR_PARAMETERS) query.delete(name);
  const url = urlBelow(upstream.source, request.params.path ?? '', query.toString());
  if (!url) throw new RequestError(400, 'This path leads out of the source.');
  return permitted(catalog, upstream, request, url);
}

async function permitted(
  { trees }: Catalog,
  upstream: Upstream,
  { byToken }: FeedRequest,
  url: string,
): Promise<string> {
  const { source } = upstream;
  // A token gets no made-up path, because some servers change things on a GET.
  const isFree = url === source.url || (!byToken && isBelow(source, url));
  if (isFree || (await trees.lists(upstream, url))) return url;
  throw new RequestError(403, `${source.name} does not list this address.`);
}
