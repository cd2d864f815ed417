import type { Membership } from './book-texts.js';
import type { Expansion, Match } from './expansion.js';
import type { Explanation } from './explanation.js';
import { isSlight } from './typed-words.js';

/** Small enough that the first book stays ahead of a later one whose series has no tail. */
const SHARE_OF_TAIL = 0.06;

/**
 * Catalogs file some volumes under `Hitchhiker's Guide` and the first under `Hitchhiker's Guide to
 * the Galaxy`. So a tail that starts with a stop word costs little when two words precede it.
 */
export function discountTail(
  explanation: Explanation,
  { items, start, end, matches }: Membership,
  { typed, segment }: Expansion,
): void {
  const used = explanation.by.filter((by): by is Match => matches.includes(by as Match));
  const [first, last] = [used[0], used.at(-1)];
  if (!first || !last || first.start > start + 1 || last.end >= end) return;
  const telling = used.filter(({ spelling }) => !typed.words[spelling.from]?.slight);
  const isUnbroken = last.end - first.start === used.length;
  if (
    telling.length > 1 &&
    isUnbroken &&
    isSlight(segment.vocabulary[items[last.end] ?? 0] ?? '')
  ) {
    explanation.nameCost *= SHARE_OF_TAIL;
  }
}
