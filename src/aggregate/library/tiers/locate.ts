import type { Place } from '../../../search/results/index-part.js';
import type { Likeness } from '../../merge/likeness.js';
import type { Marks } from '../cards/card.js';
import { isAlive, type LivingTier, type Tiers } from './tier.js';

/** The first living book that `look` finds in a tier. */
export function locate(
  tiers: Tiers,
  look: (tier: LivingTier) => number | undefined,
): Place | undefined {
  for (const [part, tier] of tiers.entries()) {
    const id = look(tier);
    if (isAlive(tier, id)) return { part, id };
  }
  return undefined;
}

/** The book that a further copy would join. */
export function bookLike(tiers: Tiers, likeness: Likeness): Place | undefined {
  return (
    locate(tiers, ({ books, copies }) => books[copies.merger.identified(likeness) ?? -1]) ??
    locate(tiers, (tier) => {
      const { books, copies } = tier;
      return books[copies.merger.named(likeness, (copy) => isAlive(tier, books[copy])) ?? -1];
    })
  );
}

/** The book that this card is, or else would be, a copy of. */
export function bookOfCard(tiers: Tiers, marks: Marks): Place | undefined {
  const crawled = locate(
    tiers,
    ({ books, copies }) => books[copies.sightings.latest(marks.sighting)],
  );
  return crawled ?? bookLike(tiers, marks);
}

export function bookWithFile(tiers: Tiers, fileMark: number): Place | undefined {
  return locate(tiers, ({ books, copies }) => books[copies.files.get(fileMark) ?? -1]);
}
