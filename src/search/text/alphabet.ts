import { fold, terms } from './analyzer.js';
import { withoutArticle } from './articles.js';
import { isSpanishSurname, leadsWithFamilyName } from './family-names.js';
import { NUMERAL, numeralValue, withDecimalHalves } from './numbering.js';

const NAME_SUFFIX = /^(?:jr|sr|ii|iii|iv|fils|père|phd|ph\.d|m\.d|md|esq)\.?$/i;
/** Capitalised, these begin a surname: `Le Guin`, but `Beethoven` in `van Beethoven`. */
const PARTICLE = /^(?:Da|De|Del|Di|Du|La|Le|Mac|Mc|St\.?|Van|Von)$/;
/** Scripts that write the family name first. */
const FAMILY_FIRST = /^[\p{sc=Han}\p{sc=Hira}\p{sc=Hang} ]+$/u;
const HANGUL = /[가-힣]/;
const NO_LETTER = '#';

/** The words that stand before a volume's number, each with what replaces it in a sort key. */
const NUMBERINGS = new Map([
  ...'volume volumen vol v tome tomo t band bd deel book issue no том'
    .split(' ')
    .map((word) => [word, ''] as const),
  ...['chapter', 'chap', 'ch'].map((word) => [word, 'chapter '] as const),
  ...['part', 'pt', 'teil'].map((word) => [word, 'part '] as const),
  ...['annual', 'special'].map((word) => [word, `~${word} `] as const),
]);
const NUMBERED = new RegExp(
  `(?<=^| )(${[...NUMBERINGS.keys()].join('|')})(?: |(?=\\d))(${NUMERAL})(?= |$)`,
  'g',
);
const DECIMAL_POINT = /(?<=\d)\.(?=\d)/;

/** Compared as plain strings, these give alphabetical order, with `2` before `10`. */
export function sortKey(text: string, textTerms: readonly string[] = terms(text)): string {
  return inNumberOrder(textTerms.join(' '));
}

/**
 * The sort key of a title or a series: from the word after the article, and with volumes in the
 * order of their numbers however those are written, before loose chapters and then annuals.
 */
export function filingKey(
  title: string,
  language?: string,
  titleTerms?: readonly string[],
): string {
  const text = withDecimalHalves(withoutArticle(title, language));
  const words = DECIMAL_POINT.test(text)
    ? text.split(DECIMAL_POINT).map((piece) => terms(piece).join(' '))
    : [((text === title && titleTerms) || terms(text)).join(' ')];
  return inNumberOrder(words.join('.').replace(NUMBERED, plainNumbering));
}

function plainNumbering(_: string, word: string, numeral: string, at: number): string {
  const number = /^\d/.test(numeral) ? numeral : numeralValue(numeral);
  // A title that starts with such a word is still filed under that word's letter.
  const first = `${word.replace(/^volume$/, 'vol').replace(/^ch(?:ap)?$/, 'chapter')} `;
  return `${at === 0 ? first : NUMBERINGS.get(word)}${number}`;
}

/** A number's length goes before it, as a character that still sorts before the letters. */
function inNumberOrder(key: string): string {
  return key.replace(/0*(\d+)(\.[\d.]+)?/g, (_, digits: string, fraction = '') => {
    return String.fromCharCode(0x30 + Math.min(digits.length, 15)) + digits + fraction;
  });
}

/** The sort key of a cleaned author's name, with the surname first. */
export function surnameKey(name: string): string {
  if (FAMILY_FIRST.test(name)) return sortKey(name.replaceAll(' ', ''));
  const parts = name
    .replace(/\([^()]*\)/g, ' ')
    .split(/[\s,]+|(?<=\p{Lu}\.)(?=\p{Lu}\p{Ll})/u)
    .filter(Boolean);
  const start = surnameStart(parts);
  return sortKey([...parts.slice(start), ...parts.slice(0, start)].join(' '));
}

function surnameStart(parts: readonly string[]): number {
  if (leadsWithFamilyName(parts.map(fold))) return 0;
  let start = parts.length - 1;
  while (start > 0 && NAME_SUFFIX.test(parts[start] ?? '')) start--;
  if (start > 2 && /^[yi]$/.test(parts[start - 1] ?? '')) return start - 2;
  if (start > 1 && isSpanishSurname(fold(parts[start - 1] ?? ''))) return start - 1;
  while (start > 0 && PARTICLE.test(parts[start - 1] ?? '')) start--;
  return start;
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
