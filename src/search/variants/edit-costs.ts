/** What a slip costs: the rarer among people's mistakes, the more. */
const SLIP = { swap: 0.8, doubling: 0.9, vowel: 1.1, other: 1.4, twoInSound: 1.8, two: 2.3 };
const FIRST_LETTER = 0.3;
/** One letter makes a short word another word. */
const BY_LENGTH = [0, 0, 0.9, 0.6, 0.3];

const VOWELS = /^[aeiouyаеиоуыэюя]*$/;

/** For a term that is one or two edits from the typed one. */
export function editCost(typed: string, term: string): number {
  const shorter = Math.min(typed.length, term.length);
  let head = 0;
  while (head < shorter && typed[head] === term[head]) head++;
  let tail = 0;
  while (head + tail < shorter && typed.at(-1 - tail) === term.at(-1 - tail)) tail++;
  const wrong = typed.slice(head, typed.length - tail);
  const right = term.slice(head, term.length - tail);

  if (wrong.length === 2 && right === wrong.charAt(1) + wrong.charAt(0)) return SLIP.swap;
  const unlikely = (head === 0 ? FIRST_LETTER : 0) + (BY_LENGTH[typed.length] ?? 0);
  if (wrong.length > 1 || right.length > 1) {
    return unlikely + (soundsAlike(typed, term) ? SLIP.twoInSound : SLIP.two);
  }
  if (wrong + right === typed[head - 1]) return unlikely + SLIP.doubling;
  return unlikely + (VOWELS.test(wrong + right) ? SLIP.vowel : SLIP.other);
}

export function soundsAlike(one: string, other: string): boolean {
  return consonantsOf(one) === consonantsOf(other);
}

function consonantsOf(word: string): string {
  return word
    .replaceAll('ph', 'f')
    .replace(/c(?=[eiy])|z/g, 's')
    .replace(/[cq]/g, 'k')
    .replace(/(.)\1+/g, '$1')
    .replace(/[aeiouyh]/g, '');
}

/** The word with each pair of neighbouring letters swapped. */
export function swaps(word: string): string[] {
  return Array.from(
    { length: word.length - 1 },
    (_, at) => word.slice(0, at) + word.charAt(at + 1) + word.charAt(at) + word.slice(at + 2),
  );
}
