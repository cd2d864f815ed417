import { randomInt } from 'node:crypto';

/** One page of an e-ink keyboard, without the letters that look like digits. */
const LETTERS = 'abcdefghjkmnpqrstuvwxyz';

/** Sixteen of them hold 72 bits, which is enough for a secret that is guessed over HTTP. */
export function randomLetters(length = 16): string {
  return Array.from({ length }, () => LETTERS[randomInt(LETTERS.length)]).join('');
}
