import { isBook } from '../../opds/links.js';
import { exactHits, partOf } from '../../search/results/index-part.js';
import type { CardHashes } from './cards/card.js';
import type { LibraryContext } from './library-context.js';
import type { CardedHit } from './live-hits.js';
import { bookOfCard, locate } from './partitions/locate.js';
import { copiesOfBook, type Location } from './partitions/partition.js';

/** Whether the owner has hidden this entry, or all of the book that it would be a copy of. */
export function isHiddenCard(context: LibraryContext, hashes: CardHashes): boolean {
  if (context.hiddenCopies.has(hashes.entryHash)) return true;
  const book = bookOfCard(context.uncorrected, hashes);
  return (
    book !== undefined && entryHashesOf(context, book).every((one) => context.hiddenCopies.has(one))
  );
}

export function isHiddenFile({ uncorrected, hiddenCopies }: LibraryContext, file: number): boolean {
  const hidden = locate(uncorrected, ({ copies, books }) => {
    const copy = copies.files.get(file) ?? -1;
    return hiddenCopies.has(copies.entryHashes.keys[copy] ?? 0) ? books[copy] : undefined;
  });
  return hidden !== undefined;
}

/** Without the books that their source's `exclude` names. */
export function unexcluded({ excludes }: LibraryContext, hits: readonly CardedHit[]): CardedHit[] {
  const excluded = new Set<CardedHit | undefined>();
  for (const [slug, query] of excludes) {
    const own = hits.filter(({ hit }) => hit.slug === slug && isBook(hit.entry));
    if (own.length === 0) continue;
    const part = partOf(own.map(({ text }) => ({ ...text, sources: [slug] })));
    for (const at of exactHits(part, query)) excluded.add(own[at]);
  }
  return hits.filter((hit) => !excluded.has(hit));
}

function entryHashesOf({ uncorrected }: LibraryContext, { part, id }: Location): number[] {
  const partition = uncorrected[part] ?? uncorrected[0];
  return copiesOfBook(partition, id).map((copy) => partition.copies.entryHashes.keys[copy] ?? 0);
}
