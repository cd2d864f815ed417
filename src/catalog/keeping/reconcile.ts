import type { Book, Library } from '../../aggregate/library/library.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import { type Item, partsOfId, sourceTag } from '../../proxy/disk/inventory.js';
import type { KeptFolder } from '../../proxy/disk/kept-folder.js';
import { lengthen } from '../../proxy/links/sealer.js';
import type { Upstream } from '../../upstream/upstream.js';
import { type Listed, listedItems, type Walk } from './listed-items.js';

export interface Reconciling extends Omit<Walk, 'others' | 'itemOf'> {
  readonly folder: KeptFolder;
  /** The books that are pinned, also by the ids that they had before a merge or a removal. */
  readonly pinnedIds: ReadonlySet<string>;
  /** The sources whose crawl is whole and indexed, so that what it lacks has really gone. */
  readonly settled: ReadonlySet<Upstream>;
  /** The tags of sources that aren't configured, but whose items are to stay. */
  readonly spared: ReadonlySet<string>;
  /** Told of each file and cover that is to be on disk, whether or not it is. */
  onWanted(listed: Listed): void;
}

/**
 * Pins what is wanted, unpins the rest, and deletes what has lost its book or its source. Returns
 * the sources whose items had to be left until their crawl has settled.
 */
export async function reconcile(parts: Reconciling): Promise<Set<Upstream>> {
  const { folder, sources, library, signal } = parts;
  const byTag = new Map(sources.all.map((each) => [sourceTag(lastingSlugOf(each.source)), each]));
  const sourceOf = ({ id }: Item): Upstream | undefined => byTag.get(partsOfId(id).tag);
  // What is kept from now on isn't judged by this library.
  const unlisted = new Map(folder.inventory.all().map((item) => [item.id, item]));
  function* others(): Generator<Book> {
    for (const item of unlisted.values())
      yield* [bookOf(item, sourceOf(item), library) ?? []].flat();
  }
  const itemOf = (id: string): Item | undefined => folder.inventory.get(id);
  const wanted = new Set<string>();

  for await (const listed of listedItems({ ...parts, others: others(), itemOf })) {
    // Two books may share a cover, or even a file.
    if (wanted.has(listed.id)) continue;
    unlisted.delete(listed.id);
    await bringInLine(folder, listed);
    if (!listed.pin) continue;
    wanted.add(listed.id);
    parts.onWanted(listed);
  }

  const unsettled = new Set<Upstream>();
  for (const item of unlisted.values()) {
    signal.throwIfAborted();
    const upstream = sourceOf(item);
    const fate = fateOf(item, upstream, parts);
    if (fate === 'delete') await folder.delete(item);
    if (fate === 'wait' && upstream) unsettled.add(upstream);
  }
  await folder.evict();
  return unsettled;
}

async function bringInLine(folder: KeptFolder, { id, pin, book }: Listed): Promise<void> {
  const item = folder.inventory.get(id);
  const hasOtherBook = item?.details && item.details.book !== book;
  if (item && (item.pinned !== pin || hasOtherBook)) await folder.amend(item, { book }, pin);
}

/** A file goes by its address, as a correction may have moved it to another book. */
function bookOf(
  { id, details }: Item,
  upstream: Upstream | undefined,
  library: Library,
): Book | undefined {
  if (!upstream || !details?.url) return undefined;
  const { source } = upstream;
  if (partsOfId(id).kind === 'file')
    return library.bookOfFile(source.slug, lengthen(source, details.url));
  return details.book === undefined ? undefined : library.book(details.book);
}

/** Of an item that no book of the library links to. */
function fateOf(
  { id, details }: Item,
  upstream: Upstream | undefined,
  { pinnedIds, settled, spared }: Reconciling,
): 'stay' | 'wait' | 'delete' {
  const { kind, tag } = partsOfId(id);
  if (kind === 'made' || spared.has(tag)) return 'stay';
  if (kind === 'file' && upstream?.source.keep === 'none') return 'delete';
  const book = details?.book;
  if (book !== undefined && pinnedIds.has(book)) return 'stay';
  if (!upstream) return 'delete';
  // It never was in the library, and is left to the cache.
  if (book === undefined) return 'stay';
  return settled.has(upstream) ? 'delete' : 'wait';
}
