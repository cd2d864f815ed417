import { plural } from '../../base/plural.js';
import { SHELVE } from '../../catalog/feeds/book-links.js';
import { BOOK_PAGE } from '../../catalog/feeds/source-feed.js';
import { findLink, folderLink, isBook, isFeedType, Rel } from '../../opds/links.js';
import type { Entry, Group, Link } from '../../opds/model.js';
import { type Content, type Html, html, joined } from '../html.js';
import { splitText } from '../wording.js';
import { cover } from './cover.js';
import { languagesOf, named, names, paragraphs, seriesLine, sourcesOf } from './credits.js';
import { type IconName, icon } from './icon.js';
import { offers } from './offers.js';
import { unavailableMark } from './outage.js';

/**
 * `picks` are rows whose descriptions open with the reason why each is there. A `tree` is a source's
 * own feed, with its folders above its books. A `series` has its unnumbered books apart.
 */
export type Display = 'covers' | 'rows' | 'picks' | 'tree' | 'series';

export interface Tile {
  readonly title: string;
  readonly href?: string;
  readonly note?: Content;
  readonly icon?: IconName;
}

const MOST_AUTHORS = 3;
const LONGEST_LEAD = 260;
const LONGEST_NOTE = 120;

/** Makes further buttons for the row of a book, by its key. */
type Buttons = (book: string) => Content;

export function entryList(entries: readonly Entry[], display: Display, buttons?: Buttons): Html {
  if (display === 'tree') return treeList(entries);
  if (!entries.some(isBook)) return tiles(entries.map(folderTile));
  if (display === 'rows' || display === 'picks' || !entries.every(pageOfBook)) {
    return html`<ul class="rows">${entries.map((entry) => row(entry, display, buttons))}</ul>`;
  }
  const numbered = entries.filter(({ series }) => series?.position !== undefined);
  const others = entries.filter((entry) => !numbered.includes(entry));
  if (display !== 'series' || numbered.length === 0 || others.length === 0)
    return coverGrid(entries);
  return html`${coverGrid(numbered)}${section({ title: 'Sets and other books' }, coverGrid(others))}`;
}

function treeList(entries: readonly Entry[]): Html {
  const books = entries.filter(isBook);
  const folders = entries
    .filter((entry) => !isBook(entry))
    .map((entry): Tile => ({ ...folderTile(entry), icon: folderLink(entry) ? 'folder' : 'info' }));
  return html`${folders.length > 0 && tiles(folders)}${books.length > 0 && entryList(books, 'covers')}`;
}

/** In the order of their first entries. Entries outside any group have `undefined`. */
export function inGroups(entries: readonly Entry[]): { group?: Group; entries: Entry[] }[] {
  const sections = new Map<string | undefined, { group?: Group; entries: Entry[] }>();
  for (const entry of entries) {
    const section = sections.get(entry.group?.title) ?? { group: entry.group, entries: [] };
    section.entries.push(entry);
    sections.set(entry.group?.title, section);
  }
  return [...sections.values()];
}

export function section({ title, href }: Group, content: Content): Html {
  const more =
    href && html`<a class="more" href="${href}">See all<span class="unseen">: ${title}</span></a>`;
  return html`<section class="section">${more}<h2><bdi>${title}</bdi></h2>${content}</section>`;
}

export function coverGrid(entries: readonly Entry[], noteOf?: (entry: Entry) => string): Html {
  const cards = entries.map(
    (entry) => html`<li>
      <a href="${pageOfBook(entry) ?? entry.group?.href}">${cover(entry)}<span class="title" dir="auto">${entry.title}</span></a>
      <span class="byline" dir="auto">${entry.authors?.[0]?.name}</span>
      ${noteOf && html`<span class="reason" dir="auto">${noteOf(entry)}</span>`}
      ${unavailableMark(entry)}
    </li>`,
  );
  return html`<ul class="covers">${cards}</ul>`;
}

export function reasonOf({ description = '' }: Entry): string {
  return description.split('\n', 1)[0] ?? '';
}

export function tiles(items: readonly Tile[]): Html {
  const list = items.map(({ title, href, note, icon: sign }) => {
    const text = html`<span class="title" dir="auto">${sign && icon(sign)}${title}</span>
      <span class="note" dir="auto">${note}</span>`;
    return html`<li>${href ? html`<a href="${href}">${text}</a>` : html`<div>${text}</div>`}</li>`;
  });
  return html`<ul class="tiles">${list}</ul>`;
}

export function folderTile(entry: Entry): Tile {
  const link = folderLink(entry);
  const { title, authors, description = '' } = entry;
  // An entry that leads nowhere is a message from its source, and has nothing but its text.
  const text = link ? splitText(description, LONGEST_NOTE).lead : description;
  const count = link?.count !== undefined && plural(link.count, 'item');
  return { title, href: link?.href, note: joined([authors?.[0]?.name, text || count], ' · ') };
}

/** Only books of the merged library have a page. A source's own `alternate` leads elsewhere. */
function pageOfBook(entry: Entry): string | undefined {
  return entry.id.startsWith('urn:opds-aggregator:book:')
    ? findLink(entry, Rel.alternate)?.href
    : undefined;
}

function row(entry: Entry, display: Display, buttons?: Buttons): Html {
  const page = pageOfBook(entry);
  const href = page ?? (findLink(entry, BOOK_PAGE) ?? folderLink(entry))?.href;
  const key = (page ?? findLink(entry, SHELVE)?.href)?.split('/').at(-1);
  const reason = display === 'picks' ? reasonOf(entry) : '';
  const { lead, rest } = splitText(
    entry.description?.slice(reason.length).trim() ?? '',
    LONGEST_LEAD,
  );
  const sources = sourcesOf(entry);
  const facts = [
    seriesLine(entry),
    entry.issued?.slice(0, 4),
    languagesOf(entry),
    sources.length > 0 && html`From ${sources}`,
  ];
  const picture = href
    ? html`<a href="${href}" tabindex="-1" aria-hidden="true">${cover(entry)}</a>`
    : cover(entry);
  return html`<li>
    <div class="picture">${picture}</div>
    <div class="about">
      <h2 class="title">${named({ name: entry.title, href })}</h2>
      <p class="byline">${names(entry.authors, MOST_AUTHORS)}</p>
      <p class="facts">${joined(facts, ' · ')}</p>
      ${reason && html`<p class="reason" dir="auto">${reason}</p>`}
      <div class="blurb">${paragraphs(lead)}${!page && remainder(entry, rest)}</div>
      ${offers(entry)}
      ${key && buttons?.(key)}${shelveLink(entry)}
    </div>
  </li>`;
}

function shelveLink(entry: Entry): Content {
  const href = findLink(entry, SHELVE)?.href;
  return (
    href &&
    html`<p class="shelve"><a href="${href}">Shelve or want<span class="unseen"> ${entry.title}</span></a></p>`
  );
}

/** What a book without a page of its own has beyond its row. */
function remainder(entry: Entry, text: string): Content {
  const links = furtherLinks(entry.links);
  if (!text && links.length === 0) return undefined;
  return html`<details><summary>More</summary>${paragraphs(text)}<p>${links}</p></details>`;
}

export function furtherLinks(links: readonly Link[]): Content[] {
  const further = links.flatMap(({ rel, title, href, type }) => {
    if (rel !== Rel.related && rel !== Rel.alternate) return [];
    return named({ name: title ?? (isFeedType(type) ? 'Details' : 'Web page'), href });
  });
  return joined(further, ' · ');
}
