import { findLink, Rel } from '../../opds/links.js';
import type { Feed } from '../../opds/model.js';
import { offLimits } from './off-limits.js';

/**
 * A server behind a proxy or in a container often writes its links with an address that only it
 * knows, or without the port. It gives that away by naming this very page at another origin.
 */
export function withOwnLinksMended(feed: Feed, url: string): Feed {
  const fetched = new URL(url);
  const stated = [Rel.self, Rel.start]
    .map((rel) => URL.parse(findLink(feed, rel)?.href ?? ''))
    .find((link) => link?.pathname === fetched.pathname);
  if (!stated || stated.origin === fetched.origin || offLimits(stated.href)) return feed;
  return moved(feed, `${stated.origin}/`, `${fetched.origin}/`);
}

function moved<T>(value: T, from: string, to: string): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => moved(item, from, to)) as T;
  const fields = Object.entries(value).map(([field, item]) => [
    field,
    field === 'href' && item?.startsWith(from)
      ? to + item.slice(from.length)
      : moved(item, from, to),
  ]);
  return Object.fromEntries(fields);
}
