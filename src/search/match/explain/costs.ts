// A book explains a query at a cost, which is 0 for its exact title. The less often people who
// mean a book depart from its title in some way, the more that way costs. Costs add up.

/** A typed word that the book doesn't have. */
export const DROP = { slight: 1.2, character: 2.5, word: 3.2, perLetter: 0.12 };

/**
 * Extra words come in groups, such as a subtitle or a translator's name. So beside a whole title
 * the dearest missing word costs in full, and each other one this share.
 */
export const FURTHER_DROP_SHARE = 0.3;

/** A typed word that the book has in another spelling. Typos are in `variants/edit-costs.ts`. */
export const SPELT = {
  alike: 0.1,
  variant: 0.5,
  spacing: 0.5,
  plural: 0.55,
  stem: 1,
  acronym: 1.2,
  swappedCharacters: 1,
  unfinished: 0.9,
  cutShort: 1.7,
};

/** A typed word that is found elsewhere than in order in the title. */
export const FOUND_IN = {
  author: 0.15,
  position: 0.05,
  /** A bare number before the series' name, or after a title without it. */
  positionAlone: 1,
  series: 0.4,
  titleOutOfOrder: 1.2,
  subject: 1.6,
  publisher: 1.9,
  description: 2.3,
  titleAgain: 2.5,
};

/** Words of a title, or of a series' name, that were not typed. */
export const UNTYPED = {
  article: 0.1,
  subtitle: 0.8,
  restOfSubtitle: 0.9,
  mainTitle: 1.1,
  /** The `Star Wars` of the series `Star Wars: The Thrawn Trilogy`. */
  parentSeries: 0.5,
  /** How much a word counts by where it stands. */
  leading: 1.2,
  inner: 1,
  trailing: 0.8,
  slight: 0.45,
  /** Another word was typed in its stead. That word's own cost comes on top. */
  mistaken: 0.3,
  /** The reverse: a word in the middle of the title that doesn't belong there. */
  intruder: 0.5,
};

/**
 * What the query names, if not a title. Every book of a named series costs less than a title typed
 * without its subtitle.
 */
export const NAMES = {
  /**
   * These three only decide between equal titles. The first is for `&` typed as `and`, or the
   * reverse.
   */
  otherAnd: 0.03,
  titleOfSequel: 0.01,
  titleOfBoxedSet: 0.02,
  positionInSeries: 0.15,
  firstOfSeries: 0.3,
  laterInSeries: 0.5,
  besideSeries: 0.6,
  boxedSet: 0.7,
  /** A title, where the query says `trilogy` or `series` besides. */
  titleForSeries: 0.8,
  fullName: 0.4,
  anything: 2,
};

/**
 * Each further untyped word adds less, so that any number of them cost less than one wrong word.
 */
export function costOfUntyped(words: number): number {
  const cost = 1.1 * Math.log1p(2.5 * words);
  return Math.min(cost, 2.2 + cost / 10);
}

/** From 10 down, and never 0, which is for a live hit that we can't explain. */
export function scoreOf(cost: number): number {
  return 10 / (1 + cost);
}
