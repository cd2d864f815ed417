import { XmlWriter } from '../../../opds/render/xml-writer.js';
import { line } from '../../../opds/values/plain-text.js';
import { nameInUrl } from '../../../proxy/links/download-name.js';
import { CATEGORIES, categoriesOf } from './categories.js';
import { DEFAULT_LIMIT, MAX_LIMIT } from './read-search.js';
import type { Release } from './releases.js';

// https://torznab.github.io/spec-1.3-draft/

export const TORRENT_TYPE = 'application/x-bittorrent';
const RSS = { version: '2.0', 'xmlns:torznab': 'http://torznab.com/schemas/2015/feed' };
const OTHER_SEARCHES = ['tv-search', 'movie-search', 'audio-search'];

/** It needs no login, so it says nothing of this library. */
export function renderCaps(): string {
  return XmlWriter.document('caps', {}, (caps) => {
    caps.element('server', { title: 'opds-aggregator' });
    caps.element('limits', { default: DEFAULT_LIMIT, max: MAX_LIMIT });
    const searching = caps.element('searching');
    searching.element('search', { available: 'yes', supportedParams: 'q' });
    searching.element('book-search', { available: 'yes', supportedParams: 'q,author,title' });
    for (const name of OTHER_SEARCHES) {
      searching.element(name, { available: 'no', supportedParams: 'q' });
    }
    const categories = caps.element('categories');
    for (const { children, ...parent } of CATEGORIES) {
      const category = categories.element('category', parent);
      for (const child of children) category.element('subcat', { ...child });
    }
  });
}

export interface Channel {
  readonly title: string;
  /** Absolute, and with the reader's token, as LazyLibrarian cuts off a query. */
  readonly base: string;
}

export function renderReleases({ title, base }: Channel, releases: readonly Release[]): string {
  return XmlWriter.document('rss', RSS, (rss) => {
    const channel = rss.element('channel');
    channel.text('title', title);
    channel.text('description', `The books of ${title}`);
    channel.text('link', `${base}/`);
    for (const release of releases) writeItem(channel.element('item'), release, base);
  });
}

function writeItem(item: XmlWriter, release: Release, base: string): void {
  const { book, format, authors, size = 0 } = release;
  const name = [authors.join(' & '), book.title].filter(Boolean).join(' - ');
  const url = `${base}/torznab/torrent/${book.id}/${nameInUrl(book.fileName, format)}.torrent`;
  const categories = categoriesOf(format);
  // The programs take author, title and format from this text.
  item.text('title', line(`${name} [${format.name.toUpperCase()}]`));
  item.text('guid', `urn:opds-aggregator:book:${book.id}:${format.name}`, { isPermaLink: 'false' });
  item.text('link', url);
  item.text('comments', `${base}/book/${book.id}`);
  item.text('pubDate', new Date(book.firstSeen).toUTCString().replace('GMT', '+0000'));
  item.text('size', size);
  for (const { id } of categories) item.text('category', id);
  item.element('enclosure', { url, length: size, type: TORRENT_TYPE });
  const attributes = {
    size,
    // This server. Readarr rejects a release without a seeder.
    seeders: 1,
    peers: 1,
    author: authors[0],
    booktitle: book.title,
  };
  for (const { id } of categories) item.element('torznab:attr', { name: 'category', value: id });
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) item.element('torznab:attr', { name, value });
  }
}
