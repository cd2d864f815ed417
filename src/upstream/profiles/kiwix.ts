import { findLink, MediaType, Rel } from '../../opds/links.js';
import type { Feed, Link } from '../../opds/model.js';
import { folder, type Profile } from './profile.js';

const ENTRIES = /\/catalog\/(v2\/(partial_)?entries|search)(\?|$)/;
const DEFAULT_COUNT = 10;
/** Versions disagree on whether 0 or -1 means all. */
const ALL = 100_000;

/** It gives ten entries unless it is asked for a `count`, and never a `next` link. */
export const kiwix: Profile = {
  name: 'kiwix-serve',
  catalogs: ['catalog/v2/root.xml'],

  listings(root) {
    if (/\/catalog\/v2\/entries(\?|$)/.test(root.url)) return [root.url];
    return folder(root, /\/catalog\/v2\/entries(\?count=\d+)?$/).map(uncut);
  },

  mend(feed, url) {
    if (ENTRIES.test(url)) return withNext(feed, url);
    if (!url.includes('/catalog/v2/')) return feed;
    const mended = (link: Link): Link =>
      link.rel === Rel.subsection ? { ...link, href: uncut(link.href) } : link;
    const entries = feed.entries.map((entry) => ({ ...entry, links: entry.links.map(mended) }));
    return { ...feed, entries };
  },
};

function uncut(href: string): string {
  if (!ENTRIES.test(href) || /[?&]count=/.test(href)) return href;
  return `${href}${href.includes('?') ? '&' : '?'}count=${ALL}`;
}

function withNext(feed: Feed, href: string): Feed {
  const url = new URL(href);
  const { length } = feed.entries;
  const start = Number(url.searchParams.get('start') ?? 0) + length;
  const isFull = length > 0 && length === Number(url.searchParams.get('count') ?? DEFAULT_COUNT);
  const goesOn = isFull && start < (feed.paging?.total ?? Number.POSITIVE_INFINITY);
  // Other servers have a /catalog/search too, but none of them offers ZIM files.
  const isKiwix =
    href.includes('/v2/') ||
    feed.entries.some(({ links }) => links.some(({ type }) => type === 'application/x-zim'));
  if (!goesOn || !isKiwix || findLink(feed, Rel.next)) return feed;
  url.searchParams.set('start', String(start));
  url.searchParams.set('count', String(ALL));
  const next = { rel: Rel.next, href: url.href, type: MediaType.acquisition };
  return { ...feed, links: [...feed.links, next] };
}
