import type { Source } from '../config/config.js';
import { settingName } from '../config/setting-name.js';
import { findLink, folderLink, Rel } from '../opds/links.js';
import type { Feed } from '../opds/model.js';
import type { PageHead } from '../store/page-store.js';
import { completeListing, PROFILES } from '../upstream/profiles/known-servers.js';
import { offLimits } from '../upstream/profiles/off-limits.js';
import type { Profile, RootPage } from '../upstream/profiles/profile.js';

export interface CrawlPlan {
  /** The kind of server, if its root gave it away. */
  readonly profile?: Profile;
  /** Where the profile finds all books. */
  readonly listings: readonly string[];
  /** The one of `listings` that the root says is sorted newest first. */
  readonly newestListing?: string;
  /** Levels of folders to follow from the root, or only the way through `listings`, or every way. */
  readonly depth: number | 'listings' | 'whole';
  /** Whether folders in a listing that calls itself complete are followed too. */
  readonly entersAll?: boolean;
  /** How many pages to read of the root, and of any other listing. */
  readonly rootPages: number;
  readonly listingPages: number;
  /** Folders on other hosts belong to other catalogs. */
  readonly hosts: readonly string[];
  /** Whether the source must not be crawled at all. */
  readonly barred?: boolean;
  /** What to tell the user if the plan turns out to leave folders unread. */
  readonly note: string;
}

/** Lists that differ on each visit, and routes that change a patron's loans or a library. */
const TRAP_URLS = [
  /\/(random|surprise|opds\/discover|on-?deck|keep-reading|external-sources)(\.\w+)?\/?(\?|$)/i,
  /[?&](sort|order)\w*=rand(om)?(&|$)/i,
  /\/(loans|holds|borrow|revoke|fulfill?)(\/|\?|$)/i,
  /(\/|[?&](action|cmd)=)(log-?out|sign-?out|delete|remove|re-?scan|mark-?(as-?)?(un)?read)(\/\d+)?\/?([?&]|$)/i,
];
const TRAP_TITLE = /^(random( books?| titles?)?|surprise me!?)$/i;

/** What a crawl of this source will read, judged by the first page at its URL. */
export function crawlPlan(
  source: Source,
  firstPage: Feed | PageHead,
  isPrivate = false,
): CrawlPlan {
  const root = rootPage(source.url, firstPage);
  // A redirect may have led to another host, which the feed then names.
  const aliases = [Rel.self, Rel.start].flatMap((rel) => findLink(root.feed, rel)?.href ?? []);
  const hosts = [source.url, ...aliases].map(hostOf);
  const barred = [source.url, root.feed.id, ...aliases].map(offLimits).find(Boolean);
  if (barred) {
    const note = `${barred.reason}, so one page was read. Browsing and search ask it live.`;
    return { listings: [], depth: 0, rootPages: 1, listingPages: 1, hosts, barred: true, note };
  }
  const pages = source.maxPaginate || Number.POSITIVE_INFINITY;
  const known = recognise(root);
  const plan = { listings: [], ...known, rootPages: pages, listingPages: pages, hosts };
  const setting = settingName(source, 'poll_depth');
  if (source.pollDepth !== 'auto') {
    const advice = known ? 'Raise it, or set it to auto' : 'Raise it to read more';
    const note = `${setting} is ${source.pollDepth}, so some folders were not read. ${advice}.`;
    return { ...plan, depth: source.pollDepth, note };
  }
  if (known) {
    const rootPages = known.listings.includes(root.url) ? pages : 1;
    const entersAll = isPrivate && known.profile === completeListing;
    const note = `the complete listing has folders, which were not read. Set ${setting} to read them.`;
    const newest = findLink(root.feed, Rel.sortNew)?.href;
    const newestListing = known.listings.find((url) => url === newest);
    return { ...plan, entersAll, newestListing, depth: 'listings', rootPages, note };
  }
  if (isPrivate) {
    const note =
      'folders that only repeated known books, or led to none, were left early, so search also ' +
      `asks the server. Set ${setting} to a number of levels to read them all.`;
    return { ...plan, depth: 'whole', note };
  }
  const note =
    'only the root was read, because the server is on a public address, names no complete ' +
    `listing and is not a known kind. Set ${setting} to the number of folder levels to crawl.`;
  return { ...plan, depth: 0, note };
}

/** Where a page's folders lead, but for the traps among them. */
export function safeFolders({ feed, folders }: PageHead): string[] {
  const facets = new Set(feed.facets.flatMap((group) => group.facets.map(({ href }) => href)));
  const page = { url: '', feed, folders: folders.map(({ href }) => href) };
  const isDirectory = PROFILES.some((each) => each.showsDirectories && each.listings(page).length);
  return folders
    .map(({ title, href }) => ({ title, href, url: withoutFragment(href) }))
    .filter(({ href }) => !facets.has(href))
    .filter(({ title, url }) => isDirectory || !(TRAP_TITLE.test(title) || isTrap(url)))
    .map(({ url }) => url);
}

export function isTrap(url: string): boolean {
  return TRAP_URLS.some((trap) => trap.test(url));
}

/** Whether the crawl enters a folder that is `level` steps from the root. */
export function enters(plan: CrawlPlan, url: string, level: number): boolean {
  const { depth } = plan;
  const wanted =
    depth === 'listings' ? leadsToBooks(plan, url) : depth === 'whole' || level <= depth;
  return wanted && (isOwnHost(plan, url) || plan.listings.includes(url));
}

export function isOwnHost({ hosts }: CrawlPlan, url: string): boolean {
  return hosts.includes(hostOf(url));
}

export function leadsToBooks({ profile, entersAll }: CrawlPlan, url: string): boolean {
  return entersAll || (profile?.descend?.test(url) ?? false);
}

export function withoutFragment(url: string): string {
  return url.replace(/#.*/s, '');
}

function recognise(root: RootPage): { profile: Profile; listings: string[] } | undefined {
  for (const profile of PROFILES) {
    const listings = profile.listings(root).filter((url) => !offLimits(url));
    if (listings.length > 0) return { profile, listings: listings.map(withoutFragment) };
  }
  return undefined;
}

function rootPage(url: string, page: Feed | PageHead): RootPage {
  if (!('entries' in page)) {
    return { url, feed: page.feed, folders: page.folders.map(({ href }) => href) };
  }
  const folders = page.entries.flatMap((entry) => folderLink(entry)?.href ?? []);
  return { url, feed: page, folders };
}

function hostOf(url: string): string {
  return URL.parse(url)?.host.replace(/^www\./, '') ?? '';
}
