import { remembered } from '../../opds/values/remembered.js';
import { STOP_WORDS } from './stop-words.js';

/**
 * Each keyword costs about 8 bytes a book in memory, and its share of the time to build the index.
 */
const MAX_KEYWORDS = 24;
const MAX_KEYWORD_LENGTH = 30;
const DESCRIPTION_READ = 4000;
const UNSPACED_DESCRIPTION_READ = 300;

const NOT_ASCII = /[\u0080-\uffff]/;
/**
 * A run from one non-ASCII character to the last before an ASCII letter. Each run is folded by
 * itself.
 */
const NOT_ASCII_RUN = /[\u0080-\uffff](?:[^A-Za-z]*[\u0080-\uffff])?/g;
const APOSTROPHES = /[‘’‛ʹʻʼʾʿ´′׳]/g;
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\u0640™®]/gu;
/** Accents, Hebrew points and Arabic vowel signs. Other scripts' marks are part of the spelling. */
const OPTIONAL_MARKS = /(?:[\u0300-\u036f]|[\u0591-\u0670]|[\u1dc0-\u1dff])(?<=\p{M})/gu;
/** The mark inside Hebrew abbreviations, which most keyboards type as a double quote. */
const GERSHAYIM = /(?<=[א-ת])["״”](?=[א-ת])/g;
/** Arabic, Persian, Devanagari, Bengali and Thai. */
const ZEROS = [0x0660, 0x06f0, 0x0966, 0x09e6, 0x0e50];
const OTHER_DIGITS = /[٠-٩۰-۹०-९০-৯๐-๙]/g;
const KATAKANA = /[ァ-ヶ]/g;
const KATAKANA_TO_HIRAGANA = -0x60;

/** Letters that Unicode doesn't decompose. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ...{ ß: 'ss', æ: 'ae', œ: 'oe', þ: 'th', ð: 'd', đ: 'd', ø: 'o', ł: 'l', ħ: 'h', ı: 'i' },
  ...{ ŋ: 'n', ŧ: 't', ə: 'e', ς: 'σ', ґ: 'г', ى: 'ي', ی: 'ي', ک: 'ك', ة: 'ه', ٱ: 'ا' },
  ...{ ך: 'כ', ם: 'מ', ן: 'נ', ף: 'פ', ץ: 'צ', װ: 'וו', ױ: 'וי', ײ: 'יי', ہ: 'ه', ە: 'ه' },
};
const SPECIAL_LETTERS = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');

/** Scripts written without spaces. Each of their characters is a term, and a word is a phrase. */
const UNSPACED = String.raw`(?=[\p{L}\p{N}])[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}ー\p{sc=Thai}\p{sc=Lao}\p{sc=Khmr}\p{sc=Mymr}]`;
const HAS_UNSPACED = new RegExp(UNSPACED, 'u');
/** Far quicker to test, and true of all such text. */
const MAY_BE_UNSPACED = /[\u0e00-\u19ff]|[\u2e80-\uffff]/;
const SPACED_WORD = String.raw`[a-z](?:\+\+|#(?!\d))|(?:(?!${UNSPACED})[\p{L}\p{N}]\p{M}*)+`;
const TERM = new RegExp(String.raw`${UNSPACED}\p{M}*|${SPACED_WORD}`, 'gu');
const WORD = new RegExp(String.raw`(?:${UNSPACED}\p{M}*)+|${SPACED_WORD}`, 'gu');
const ASCII_TERM = /[a-z](?:\+\+|#(?!\d))|[a-z\d]+/g;

const SPACED_TERM = /[a-z](?:\+\+|#(?!\d))|[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu;

/** Typographic marks. Without them most English text is ASCII, which is quicker to split. */
const TYPOGRAPHY = /[\u00a0«»\u2010-\u2015“”„•…]/g;
const JOINERS = /['`&]|\d,\d/;
const ELISION = /\b(l|d|qu|dell|dall|nell|sull|all|un)['`](?=[aeiouhy])/g;
const THOUSANDS = /(?<=\d),(?=\d{3}(?!\d))/g;

/** Capitalised, and not for starting a sentence. */
const NAME = / (?<![.!?] )\p{Lu}\p{L}+/gu;

const segmenter = new Intl.Segmenter('und', { granularity: 'word' });

/** The same for spellings that differ only in case, accents, width or ligatures. */
export function fold(text: string): string {
  return (NOT_ASCII.test(text) ? text.replace(NOT_ASCII_RUN, foldedRun) : text).toLowerCase();
}

/** Most runs are one accented letter. */
const foldedRun = remembered(foldRun);

function foldRun(text: string): string {
  return (
    text
      .replace(APOSTROPHES, "'")
      .replace(INVISIBLE, '')
      .normalize('NFKD')
      .toLowerCase()
      // й is a letter of its own, so it keeps its mark, unlike ё.
      .replaceAll('и\u0306', 'й')
      .replace(OPTIONAL_MARKS, '')
      .replace(SPECIAL_LETTERS, (letter) => PLAIN_LETTERS[letter] ?? letter)
      .replace(GERSHAYIM, '')
      .replace(OTHER_DIGITS, plainDigit)
      .normalize('NFC')
      .replace(KATAKANA, (kana) => String.fromCharCode(kana.charCodeAt(0) + KATAKANA_TO_HIRAGANA))
  );
}

function plainDigit(digit: string): string {
  const code = digit.charCodeAt(0);
  return String(code - (ZEROS.findLast((zero) => zero <= code) ?? 0));
}

/** `L'Étranger & J.K.'s` is `l`, `etranger`, `and`, `j`, `k`, `s`; `Ender's` is `enders`. */
export function terms(text: string): string[] {
  return split(text, TERM);
}

/** As `terms`, but a run of Chinese, Japanese or Thai stays in one piece. */
export function words(text: string): string[] {
  return split(text, WORD);
}

export function isUnspaced(text: string): boolean {
  return MAY_BE_UNSPACED.test(text) && HAS_UNSPACED.test(text);
}

function split(text: string, pattern: RegExp): string[] {
  const isAscii = !NOT_ASCII.test(text);
  let folded = fold(isAscii ? text : text.replace(APOSTROPHES, "'").replace(TYPOGRAPHY, ' '));
  if (JOINERS.test(folded)) {
    folded = folded
      .replace(ELISION, '$1 ')
      .replace(/['`]/g, '')
      .replace(THOUSANDS, '')
      .replace(/&+/g, ' and ');
  }
  if (isAscii || !NOT_ASCII.test(folded)) return folded.match(ASCII_TERM) ?? [];
  return folded.match(isUnspaced(folded) ? pattern : SPACED_TERM) ?? [];
}

/** The distinct words of a description that tell most: names first, then the longest. */
export function keywords(description: string): string[] {
  const text = readable(description);
  const all = words(text);
  const best: string[] = [];
  for (const equals of all.length > MAX_KEYWORDS ? byWorth(all, text) : []) {
    for (const word of equals ?? []) {
      if (!isTelling(word) || best.includes(word)) continue;
      if (best.length === MAX_KEYWORDS) return best;
      best.push(word);
    }
  }
  return [...new Set(all.filter(isTelling))];
}

/** Words of equal worth are listed together, in the order of the text. */
function byWorth(all: readonly string[], text: string): (string[] | undefined)[] {
  const capitalised = text.match(NAME);
  const names = capitalised && new Set(words(capitalised.join('')));
  const ranks = new Array<string[] | undefined>(MAX_KEYWORD_LENGTH + 1);
  for (const word of all) {
    if (word.length > MAX_KEYWORD_LENGTH) continue;
    const rank = names?.has(word) ? 0 : MAX_KEYWORD_LENGTH + 1 - word.length;
    ranks[rank] ??= [];
    ranks[rank].push(word);
  }
  return ranks;
}

function readable(description: string): string {
  const text = description.slice(0, DESCRIPTION_READ);
  if (!isUnspaced(text)) return text;
  // Finding words by dictionary is slow, and such text is dense, so less of it is read.
  let left = UNSPACED_DESCRIPTION_READ;
  return text.replace(WORD, (word) => {
    if (!isUnspaced(word)) return word;
    const run = word.slice(0, Math.max(left, 0));
    left -= word.length;
    return ` ${Array.from(segmenter.segment(run), ({ segment }) => segment).join(' ')} `;
  });
}

function isTelling(word: string): boolean {
  const shortest = word.charCodeAt(0) < 0x0e00 ? 3 : 2;
  return word.length >= shortest && word.length <= MAX_KEYWORD_LENGTH && !STOP_WORDS.has(word);
}
