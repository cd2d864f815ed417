import { fold, terms } from './analyzer.js';

const NAME_SUFFIX = /^(?:jr|sr|ii|iii|iv|phd|ph\.d|m\.d|md)\.?$/i;
/** Capitalised, these begin a surname: `Le Guin`, but `Beethoven` in `van Beethoven`. */
const PARTICLE = /^(?:Da|De|Del|Di|Du|La|Le|Mac|Mc|St\.?|Van|Von)$/;
const HANGUL = /[가-힣]/;
const NO_LETTER = '#';

/** Compared as plain strings, these give alphabetical order, with `2` before `10`. */
export function sortKey(text: string, textTerms: readonly string[] = terms(text)): string {
  const key = textTerms.join(' ');
  // A number's length goes before it, as a character that still sorts before the letters.
  return key.replace(/0*(\d+)/g, (_, digits: string) => {
    return String.fromCharCode(0x30 + Math.min(digits.length, 15)) + digits;
  });
}

/** For a name written given name first. */
export function surnameKey(name: string): string {
  const parts = name
    .replace(/\([^()]*\)/g, ' ')
    .split(/[\s,]+/)
    .filter(Boolean);
  let last = parts.length - 1;
  while (last > 0 && NAME_SUFFIX.test(parts[last] ?? '')) last--;
  while (last > 0 && PARTICLE.test(parts[last - 1] ?? '')) last--;
  return sortKey([...parts.slice(last), ...parts.slice(0, last)].join(' '));
}

/** The heading under which a letter index lists this sort key. */
export function initialOf(key: string): string {
  const [first = ''] = key;
  if (HANGUL.test(first)) return first.normalize('NFD').charAt(0);
  return /\p{L}/u.test(first) ? first.toUpperCase() : NO_LETTER;
}

/** Whether a reader's `a` or `Ä` means the heading `A`, say. */
export function isInitial(typed: string, initial: string): boolean {
  return fold(typed) === fold(initial);
}
