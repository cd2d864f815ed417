import type { Alias } from './aliases.js';
import type { Likeness } from './likeness.js';
import { BOOK_TRAITS, TELLING_TRAITS, Trait } from './traits.js';

/** A likeness, and the number of the source that lists it. */
export interface Copy extends Pick<Likeness, 'traits'> {
  readonly source: number;
}

/** An identifier or a name that more copies share than this says nothing about them. */
export const MOST_COPIES = 100;
const MOST_TITLES_PER_IDENTIFIER = 3;

/** Not so if it was stuck on different books, as a template's UUID or a boxed set's ISBN is. */
export function identifiesOneBook(bearers: readonly Copy[]): boolean {
  const titles = new Set(bearers.map(({ traits }) => traits[Trait.title]));
  return (
    bearers.length <= MOST_COPIES &&
    titles.size <= MOST_TITLES_PER_IDENTIFIER &&
    mayJoinByIdentifier(bearers, bearers)
  );
}

/** An identifier outweighs all but a volume number, and a source that tells the two apart. */
export function mayJoinByIdentifier(one: readonly Copy[], other: readonly Copy[]): boolean {
  return !somePair(
    one,
    other,
    (a, b) => differ(a, b, Trait.volume) || (a.source === b.source && differ(a, b, Trait.title)),
  );
}

/** For two books of one title and surname. */
export function mayJoinByName(one: readonly Copy[], other: readonly Copy[]): boolean {
  return !somePair(one, other, (a, b) => conflict(a, b) || wouldHide(a, b));
}

/**
 * What a book is to the one whose title and author are its alias. A rival can't be joined, but shows
 * that the shorter title is used for more than one book, as "Dune: House Atreides" does for "Dune".
 */
export function relationByAlias(
  [, trait, value]: Alias,
  book: readonly Copy[],
  named: readonly Copy[],
): 'match' | 'rival' | 'none' {
  const has = (copy: Copy): boolean => copy.traits[trait] === value;
  const isMet = value === 0 ? named.every(has) : named.some(has);
  if (somePair(book, named, (a, b) => differ(a, b, Trait.language))) return 'none';
  if (!isMet) return trait === Trait.initial || trait === Trait.position ? 'none' : 'rival';
  // Under another author's name, what is known of the first says nothing.
  const compared = trait === Trait.initial ? BOOK_TRAITS : TELLING_TRAITS;
  const keepsApart = (a: Copy, b: Copy): boolean =>
    conflict(a, b, compared) ||
    a.source === b.source ||
    a.traits[Trait.drawn] !== b.traits[Trait.drawn];
  return somePair(book, named, keepsApart) ? 'rival' : 'match';
}

/**
 * Whether the book fits namesakes that conflict with each other, as one of no known language fits
 * both the original and a translation. Joining either would be a guess.
 */
export function isAmbiguous(
  book: readonly Copy[],
  namesakes: readonly (readonly Copy[])[],
): boolean {
  const fitting = namesakes.filter((other) => !somePair(book, other, conflict)).flat();
  for (const trait of TELLING_TRAITS) {
    if (book.some((copy) => copy.traits[trait])) continue;
    const known = fitting.find((copy) => copy.traits[trait]);
    if (known && fitting.some((copy) => differ(known, copy, trait))) return true;
  }
  return false;
}

/** Whether exactly the same is known of both, so that no guess is needed to join them. */
export function alike(one: readonly Copy[], other: readonly Copy[]): boolean {
  return !somePair(one, other, (a, b) =>
    TELLING_TRAITS.some((trait) => a.traits[trait] !== b.traits[trait]),
  );
}

/** A source that has two files of one format and one name has two editions, or two volumes. */
function wouldHide(a: Copy, b: Copy): boolean {
  const [first = 0, second = 0] = [a.traits[Trait.formats], b.traits[Trait.formats]];
  return a.source === b.source && (first === second || (first & second) !== 0);
}

function conflict(a: Copy, b: Copy, traits = TELLING_TRAITS): boolean {
  return traits.some((trait) => differ(a, b, trait));
}

function differ(a: Copy, b: Copy, trait: number): boolean {
  return a.traits[trait] !== 0 && b.traits[trait] !== 0 && a.traits[trait] !== b.traits[trait];
}

function somePair(
  one: readonly Copy[],
  other: readonly Copy[],
  test: (a: Copy, b: Copy) => boolean,
): boolean {
  return one.some((a) => other.some((b) => test(a, b)));
}
