import { lastingSlugOf, slugsOf } from '../../../base/lasting-slug.js';
import { inSlices } from '../../../base/slicing/in-slices.js';
import { FingerprintIndex } from '../../../base/typed-lists/fingerprint-index.js';
import { FingerprintMap } from '../../../base/typed-lists/fingerprint-map.js';
import { type EntryAddress, pagePrefix } from '../../../store/page-store.js';
import type { Snapshot } from '../../../store/snapshot.js';
import { pairHash } from '../../identity/recognise-books.js';
import type { Crawl, CrawledCopies } from '../../identity/register-books.js';
import type { Likeness } from '../../merge/likeness.js';
import { Merger } from '../../merge/merger.js';
import type { Card, CardHashes } from '../cards/card.js';
import type { CardReader, CrawledPage, Selection } from '../cards/card-reader.js';

/** Crawled copies, numbered by source in the order of the config, then as their source lists them. */
export interface CopyList {
  readonly count: number;
  readonly merger: Merger;
  /** These three find a copy by the hashes of its card. */
  readonly entryHashes: FingerprintIndex;
  readonly idHashes: FingerprintIndex;
  readonly files: FingerprintMap;
  readonly pages: readonly CrawledPage[];
  /** By card. A copy has one in each listing that holds it. */
  readonly cards: Readonly<Record<'pages' | 'positions' | 'copies', Int32Array>>;
  /** By copy, the card that speaks for it. */
  readonly firstCards: Int32Array;
}

/** What only the build needs. */
export interface ReadCopies
  extends Pick<
    CrawledCopies,
    'idHashes' | 'nameHashes' | 'formerHashes' | 'uniqueIds' | 'signs' | 'crawls'
  > {
  readonly copies: CopyList;
}

export function pagesOf(snapshots: readonly Snapshot[]): CrawledPage[] {
  return snapshots.flatMap((snapshot) => {
    const refs = snapshot.listings
      .toSorted((a, b) => Number(!a.ordersBooks) - Number(!b.ordersBooks))
      .flatMap(({ pages }) => pages);
    const counts = new Map(refs.map(({ key, count }) => [key, count]));
    const { createdAt, firstCrawlAt } = snapshot;
    const firstCrawl = firstCrawlAt ? `${lastingSlugOf(snapshot)} ${firstCrawlAt}` : undefined;
    const source = { ...slugsOf(snapshot), crawledAt: firstCrawlAt ?? createdAt, firstCrawl };
    return Array.from(counts, ([key, count]) => ({ ...source, key, count }));
  });
}

export function nameOfPage(page: CrawledPage): string {
  return `${page.slug} ${pagePrefix(page)}`;
}

export function pageOfCopy({ pages, cards, firstCards }: CopyList, copy: number): CrawledPage {
  const page = pages[cards.pages[firstCards[copy] ?? -1] ?? -1];
  if (!page) throw new RangeError(`The library has no copy ${copy}.`);
  return page;
}

export function addressOf(copies: CopyList, copy: number): EntryAddress {
  const page = pageOfCopy(copies, copy);
  const position = copies.cards.positions[copies.firstCards[copy] ?? 0] ?? 0;
  return { key: page.key, position, ...slugsOf(page) };
}

/** Where the cards of these copies are, by the number of the page. */
export function positionsOf(
  { cards }: CopyList,
  wanted: (copy: number) => boolean,
): Map<number, number[]> {
  const byPage = new Map<number, number[]>();
  for (let card = 0; card < cards.copies.length; card++) {
    if (!wanted(cards.copies[card] ?? 0)) continue;
    const page = cards.pages[card] ?? 0;
    const positions = byPage.get(page) ?? [];
    byPage.set(page, positions);
    positions.push(cards.positions[card] ?? 0);
  }
  return byPage;
}

/** Selects the cards of these copies. */
export function selectionsOf(
  copies: CopyList,
  wanted: (copy: number) => boolean,
): Required<Selection>[] {
  return Array.from(positionsOf(copies, wanted)).flatMap(([number, positions]) => {
    const page = copies.pages[number];
    return page ? { page, positions } : [];
  });
}

/** Visits the text of these copies, in their order. */
export async function eachText(
  copies: CopyList,
  wanted: (copy: number) => boolean,
  reader: CardReader,
  visit: (text: Card['text'], copy: number) => void,
): Promise<void> {
  const { cards, firstCards } = copies;
  let card = 0;
  await reader.each(selectionsOf(copies, wanted), 'text', (text) => {
    while (card < cards.copies.length && !wanted(cards.copies[card] ?? 0)) card++;
    const copy = cards.copies[card] ?? 0;
    if (firstCards[copy] === card++) visit(text, copy);
  });
}

export function entryCount(selections: readonly Selection[]): number {
  return selections.reduce(
    (sum, { page, positions }) => sum + (positions?.length ?? page.count),
    0,
  );
}

export async function readCopies(
  selections: readonly Selection[],
  reader: CardReader,
  likenessOf = (card: CardHashes): Likeness => card,
): Promise<ReadCopies> {
  const most = entryCount(selections);
  const ints = (): Int32Array => new Int32Array(most);
  const hashes = (): Float64Array => new Float64Array(most);
  const pages = selections.map(({ page }) => page);
  const [merger, files] = [new Merger(most), new FingerprintMap(most)];
  const [entryHashes, idHashes] = [new FingerprintIndex(hashes()), new FingerprintIndex(hashes())];
  const [cardPages, positions, cardCopies, firstCards] = [ints(), ints(), ints(), ints()];
  const [nameHashes, formerNames, uniqueIds] = [hashes(), hashes(), new Uint8Array(most)];
  const signs = { files: hashes(), identifiers: hashes() };
  const slugs = [...new Set(pages.map(({ slug }) => slug))];
  const crawls: (Crawl & { slug: string; end: number })[] = [];
  let [count, cardCount, pageNumber] = [0, 0, 0];

  await reader.each(selections, 'hashes', (card, page, position) => {
    let crawl = crawls.at(-1);
    if (crawl?.slug !== page.slug || crawl.time !== page.crawledAt) {
      const { slug, crawledAt: time, firstCrawl } = page;
      crawl = { slug, time, firstCrawl, start: count, end: count };
      crawls.push(crawl);
    }
    let copy = entryHashes.latest(card.entryHash);
    if (copy < 0) {
      copy = count;
      crawl.end = ++count;
      merger.add(likenessOf(card), slugs.indexOf(page.slug));
      entryHashes.add(copy, card.entryHash);
      idHashes.add(copy, card.idHash);
      firstCards[copy] = cardCount;
      nameHashes[copy] = card.nameHash;
      if (card.formerNameHash) formerNames[copy] = card.formerNameHash;
      // The last of a file's hashes leaves out its expiring signature.
      signs.files[copy] = (card.files.at(-1) ?? 0) >>> 0;
      signs.identifiers[copy] = (card.identifiers[0] ?? 0) >>> 0;
      uniqueIds[copy] = Number(card.uniqueId ?? false);
    }
    for (const file of card.files) files.add(file, copy);
    pageNumber = pages.indexOf(page, pageNumber);
    cardPages[cardCount] = pageNumber;
    positions[cardCount] = position;
    cardCopies[cardCount++] = copy;
  });

  const cards = { pages: cardPages, positions, copies: cardCopies.subarray(0, cardCount) };
  const copies = { count, merger, entryHashes, idHashes, files, pages, cards, firstCards };
  return {
    copies,
    uniqueIds,
    signs,
    ...(await ledgerHashes(copies, nameHashes)),
    formerHashes: formerNames.some(Boolean) ? await ledgerHashes(copies, formerNames) : undefined,
    // Of crawls at the same moment, the first source's books come out on top.
    crawls: crawls.reverse().sort((a, b) => a.time - b.time),
  };
}

/** Entries with one id and one name differ only in their file, so `entryHash` replaces the id. */
async function ledgerHashes(
  { count, idHashes: byId, entryHashes }: CopyList,
  nameHashes: Float64Array,
): Promise<Pick<CrawledCopies, 'idHashes' | 'nameHashes'>> {
  const idHashes = byId.keys.slice(0, count);
  const seen = new FingerprintIndex(new Float64Array(count));
  await inSlices(count, (fromEnd) => {
    // The last one listed is likely the oldest, and keeps the hashes that it had alone.
    const copy = count - 1 - fromEnd;
    const hashes = pairHash(idHashes[copy] ?? 0, nameHashes[copy] ?? 0);
    if (seen.latest(hashes) < 0) seen.add(copy, hashes);
    else idHashes[copy] = entryHashes.keys[copy] ?? 0;
  });
  return { idHashes, nameHashes: nameHashes.subarray(0, count) };
}
