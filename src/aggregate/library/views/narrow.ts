import { inSlices } from '../../../base/slicing/in-slices.js';
import { has, type IdSet, inAny, keep } from '../../../base/typed-lists/id-sets.js';
import { bookFileName } from '../../../opds/book-file-name.js';
import { documentIn } from '../../../search/segment/segment.js';
import type { Identities } from '../../identity/identities.js';
import { spellId } from '../../identity/ledger.js';
import type { CardReader } from '../cards/card-reader.js';
import type { Supplements } from '../supplement.js';
import { draftTier, finishTier } from '../tiers/build-tier.js';
import { pageOfCopy, positionsOf } from '../tiers/copy-list.js';
import { Kindred } from '../tiers/kindred.js';
import { copiesOfBook, type Grouping, type LivingTier, type Tier } from '../tiers/tier.js';

/** A tier as it would be with only some of the sources. */
export interface Narrowed {
  /** The books that no other source has a bearing on. */
  readonly untouched: IdSet;
  /** The visible copies of the rest, merged and indexed again. */
  readonly remade: Tier;
  /** By book of `remade`, the book that it comes from. */
  readonly origins: Int32Array;
}

export async function narrow(
  tier: LivingTier,
  sources: ReadonlySet<string>,
  supplements: Supplements,
  cards: CardReader,
): Promise<Narrowed> {
  const { copies, books, firstCopies } = tier;
  const isVisible = (copy: number): boolean => sources.has(pageOfCopy(copies, copy).slug);
  const touched = new Kindred(copies);
  await inSlices(copies.count, (copy) => {
    if (!isVisible(copy)) touched.add(copy);
  });
  // The pages of dead books may have been swept.
  const positions = positionsOf(
    copies,
    (copy) => touched.has(copy) && isVisible(copy) && has(tier.alive, books[copy] ?? 0),
  );
  const draft = await draftTier(
    copies.pages.flatMap((page, at) =>
      positions.has(at) ? { page, positions: positions.get(at) } : [],
    ),
    cards,
  );
  const { identities, origins } = await inherit(draft.grouping, tier);
  const remade = await finishTier(draft, identities, supplements);
  return {
    untouched: keep(tier.alive, (book) => !touched.has(firstCopies[book] ?? 0)),
    remade: { ...remade, identities: withOwnNames(remade, origins, tier) },
    origins,
  };
}

/** What is left of it, now that more books of its tier may have died. */
export function livingOf({ untouched, remade, origins }: Narrowed, tier: LivingTier): LivingTier[] {
  const alive = keep(remade.segment.all, (book) => has(tier.alive, origins[book] ?? 0));
  return [
    { ...tier, alive: inAny(untouched, [tier.alive]) },
    { ...remade, alive },
  ];
}

/**
 * A book's id goes to where its first visible copy is. Without the hidden copies two books may
 * merge, under the older id, or one may split, and then its further parts get ids of their own.
 */
async function inherit(
  remade: Grouping,
  { copies, books, identities: former, firstCopies }: Tier,
): Promise<{ identities: Identities; origins: Int32Array }> {
  const { sightings } = remade.copies;
  const originOf = (copy: number): number =>
    books[copies.sightings.latest(sightings.keys[copy] ?? 0)] ?? 0;
  const heirs = new Int32Array(firstCopies.length).fill(-1);
  const origins = new Int32Array(remade.firstCopies.length).fill(-1);
  await inSlices(remade.copies.count, (copy) => {
    const [book = 0, origin] = [remade.books[copy], originOf(copy)];
    if (heirs[origin] !== -1) return;
    heirs[origin] = book;
    const rival = origins[book] ?? -1;
    if (rival < 0 || former.dateOf(origin) < former.dateOf(rival)) origins[book] = origin;
  });

  const ownIdOf = (book: number): number => sightings.keys[remade.firstCopies[book] ?? 0] ?? 0;
  const splitOff = new Map<number, number>();
  origins.forEach((origin, book) => {
    if (origin >= 0) return;
    origins[book] = originOf(remade.firstCopies[book] ?? 0);
    splitOff.set(ownIdOf(book), book);
  });
  const identities: Identities = {
    of: (book) => ({
      ...former.of(origins[book] ?? 0),
      ...(splitOff.has(ownIdOf(book)) && { id: spellId(ownIdOf(book)) }),
    }),
    dateOf: (book) => former.dateOf(origins[book] ?? 0),
    bookOf(id) {
      const heir = heirs[former.bookOf(id) ?? -1] ?? -1;
      return heir < 0 ? splitOff.get(id) : heir;
    },
  };
  return { identities, origins };
}

/** A stored file name may be the title of a hidden copy. */
function withOwnNames(remade: Tier, origins: Int32Array, whole: Tier): Identities {
  const { identities, segment } = remade;
  return {
    ...identities,
    of(book) {
      const stored = identities.of(book);
      const before = copiesOfBook(whole, origins[book] ?? 0).map(
        (at) => whole.copies.sightings.keys[at],
      );
      const now = copiesOfBook(remade, book).map((at) => remade.copies.sightings.keys[at]);
      if (before.every((sighting) => now.includes(sighting))) return stored;
      const { title, authors } = documentIn(segment, book);
      return { ...stored, fileName: bookFileName(title, authors[0]) };
    },
  };
}
