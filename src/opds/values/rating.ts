import { decimal } from './field-values.js';

const BEST = 5;
/** Calibre's label is in capitals in every language that has them. A blurb's `Booklist: ★★★` isn't. */
const RATING_LINE = /^(?:Rating|[^\p{Ll}:：]{1,20})[:：] ?(★{0,5})(⯨?)☆{0,5}(?: \((\d\.\d+)\))?$/u;

/** A rating in stars from one on a scale up to `best`. Zero means that there is none. */
export function starsOf(value: unknown, best: unknown = BEST): number | undefined {
  const stars = (BEST * (decimal(value) ?? 0)) / (decimal(best) ?? BEST);
  // Rounded, so that a library has few distinct values to index.
  const rounded = Math.round(100 * stars) / 100;
  return rounded > 0 && rounded <= BEST ? rounded : undefined;
}

/** `★★★★☆`, or `★★★★☆ (4.25)` for a rating between whole stars. */
export function ratingText(stars: number): string {
  const drawn = '★'.repeat(stars).padEnd(BEST, '☆');
  return Number.isInteger(stars) ? drawn : `${drawn} (${stars})`;
}

/** Reads Calibre's `RATING: ★★★★`, and our own line. */
export function ratingInLine(line: string): number | undefined {
  const [, whole = '', half = '', exact] = RATING_LINE.exec(line) ?? [];
  return starsOf(exact ?? whole.length + half.length / 2);
}
