/**
 * The layout of a copy's traits. Each is a 32-bit hash of one fact, or 0 where that is unknown.
 * Stored cards are still read after an upgrade, so new traits go at the end.
 */
export const Trait = {
  /** Not a hash: one bit for each of `FILE_FORMATS`. */
  formats: 0,
  title: 1,
  volume: 2,
  article: 3,
  subtitle: 4,
  position: 5,
  language: 6,
  initial: 7,
  given: 8,
  middleInitial: 9,
  generation: 10,
  translator: 11,
  remark: 12,
  comicSeries: 13,
  /** The year in which a comic's series began. */
  run: 14,
  /** The first word of the series, unless the book is named after its series. */
  seriesWord: 15,
  /** Set if a further subtitle would name another book: this one has its own, or names a series. */
  closedTitle: 16,
  /** Set for a comic, which may have the title and the author of the novel that it was made of. */
  drawn: 17,
} as const;

const { formats, title, seriesWord, closedTitle, drawn, ...telling } = Trait;
const { initial, given, middleInitial, generation, ...ofBook } = telling;

/** Two known values that differ in one of these are a conflict. */
export const TELLING_TRAITS: readonly number[] = Object.values(telling);
/** The same, without the parts of the first author's name. */
export const BOOK_TRAITS: readonly number[] = Object.values(ofBook);
export const TRAIT_COUNT = Object.keys(Trait).length;

/** FNV-1a. Traits are only compared between likely copies, so 32 bits are plenty. */
export function traitValue(text: string): number {
  if (!text) return 0;
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash || 1;
}
