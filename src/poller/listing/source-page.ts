import { findLink, folderLink, isBook, Rel } from '../../opds/links.js';
import type { Feed } from '../../opds/model.js';
import type { PageHead } from '../../store/page-store.js';
import type { FetchedPage } from '../../store/snapshot.js';
import { withoutFragment } from '../crawl-plan.js';
import { type HashedLine, hashedLines } from './entry-hashes.js';
import type { HeldEntry, HeldListing } from './held-listing.js';

export interface NewEntry {
  readonly line: HashedLine;
  readonly identity: number;
  readonly isBook: boolean;
}

/** `text` is the hash of its text, if it has just been parsed. */
export type DraftEntry = (NewEntry | HeldEntry) & { readonly text?: number };

/** One of the source's pages, in which what the store has already stands by reference. */
export interface SourcePage extends Omit<FetchedPage, 'count'> {
  /** Sure to be whole only for the first page of a listing. */
  readonly content: Feed | PageHead;
  readonly entries: readonly DraftEntry[];
}

export function isHeld(entry: DraftEntry): entry is HeldEntry & DraftEntry {
  return 'page' in entry;
}

export function feedOf({ content }: SourcePage): PageHead['feed'] {
  if (!('entries' in content)) return content.feed;
  const { entries: _, ...feed } = content;
  return feed;
}

export function foldersOf({ content }: SourcePage): string[] {
  if (!('entries' in content)) return content.folders.map(({ href }) => href);
  return content.entries.flatMap((entry) => folderLink(entry)?.href ?? []);
}

export function nextOf(feed: PageHead['feed']): string | undefined {
  const link = findLink(feed, Rel.next);
  return link && withoutFragment(link.href);
}

/** `texts` are those of the document's outline. */
export async function parsedEntries(
  feed: Feed,
  held: HeldListing,
  texts: readonly number[] = [],
): Promise<DraftEntry[]> {
  const entries: DraftEntry[] = [];
  let number = -1;
  for (const [at, line] of (await hashedLines(feed)).entries()) {
    const text = texts.length === feed.entries.length ? texts[at] : undefined;
    if (held.count > 0) number = await held.find('contents', line.content, number + 1);
    if (number >= 0) entries.push({ ...(await held.entry(number)), text });
    else entries.push({ line, identity: line.identity, isBook: isBook(line.entry), text });
  }
  return entries;
}

/** Undefined unless every one of these texts has been parsed and stored before. */
export async function recognisedEntries(
  texts: readonly number[],
  held: HeldListing,
): Promise<HeldEntry[] | undefined> {
  const entries: HeldEntry[] = [];
  let number = -1;
  for (const text of texts) {
    number = await held.find('texts', text, number + 1);
    if (number < 0) return undefined;
    entries.push(await held.entry(number));
  }
  return entries;
}

/** The head that these entries would have if they were stored as one page. */
export function headOf(feed: PageHead['feed'], entries: readonly DraftEntry[]): PageHead {
  const pages = new Set(entries.filter(isHeld).map(({ page }) => page));
  return {
    feed,
    identities: entries.map(({ identity }) => identity),
    books: entries.flatMap(({ isBook }, position) => (isBook ? position : [])),
    folders: [...pages].flatMap(({ head }) => head.folders),
  };
}
