import { fold, isUnspaced } from './analyzer.js';
import { isRomaji, leadsWithFamilyName } from './family-names.js';

/** All folded. */
export interface PersonName {
  /** Names, initials and particles, without honorifics. */
  readonly given: readonly string[];
  /** Its last word; or the whole name, in scripts that may write it without a space. */
  readonly surname: string;
  readonly generation: string;
}

const DEGREES = /(?:,? (?:Ph\.? ?D|M\. ?D|MD|Ed\.?D|Psy\.?D|D\.D|MBA|MPH|RN|CPA|OBE|CBE|Esq)\.?)+$/;
/** Not "Mrs.": Mrs. Henry Wood isn't Henry Wood. */
const HONORIFIC = /^(?:sir|dame|mr|ms|dr|prof|professor|rev|reverend|phd|md|esq)$/;
const GENERATION = /^(?:jr|sr|ii|iii|iv|fils|pere)$/;
/** "JK Rowling" and "Rowling JK"; in a name all in capitals, only those that spell no word. */
const RUN_OF_INITIALS = /(?<=^| )(?!II|IV|[JS]R\.?$)\p{Lu}{2,3}(?=\.? |\.?$)/gu;
/** Written with and without a space after them. */
const PREFIX = /^(?:le|la|du|di|mc|mac)$/;
const UMLAUT_SPELLED_OUT = /([aou])e(?=[^aeiouy])|(a)a/g;
const HANGUL = /[가-힣]/;
const CYRILLIC = /^[\u0400-\u04ff]{2,}$/;
const WORD = /[\p{L}\p{M}\p{N}]+/gu;
const PLAIN = /^[A-Z][a-z]+ [A-Z][a-z]+$/;

/** The parts of a clean name, in whichever order and with whichever marks it is written. */
export function personName(name: string): PersonName {
  if (isUnspaced(name) || HANGUL.test(name)) {
    return { given: [], surname: fold(name).match(WORD)?.join('') ?? '', generation: '' };
  }
  const words = wordsOf(name);
  const generation = words.length > 1 && GENERATION.test(words.at(-1) ?? '') ? words.pop() : '';
  while (words.length > 1 && HONORIFIC.test(words[0] ?? '')) words.shift();
  // Initials may follow the surname.
  const last = words.findLastIndex((word) => word.length > 1);
  let [surname = ''] = words.splice(last === 0 ? 0 : -1, 1);
  if (words.length > 1 && PREFIX.test(words.at(-1) ?? '')) surname = words.pop() + surname;
  return {
    given: words,
    surname: surname.replace(UMLAUT_SPELLED_OUT, '$1$2'),
    generation: generation ?? '',
  };
}

/**
 * Equal for the ways in which catalogs write one name: "T.K. Marlow", "TK Marlow", "Marlow T. K."
 */
export function personKey(name: string): string {
  const { given, surname, generation } = personName(name);
  const words = [...given.filter((word) => word !== 'von'), surname];
  // Japanese and Russian names come in both orders.
  const isRussian = words.every((word) => CYRILLIC.test(word));
  if (isRussian || (words.length === 2 && words.every(isRomaji))) words.sort();
  // Without spaces "De Lillo" is "DeLillo", and with stops "A. L. Smith" isn't "Al Smith".
  const key = words.map((word) => (word.length === 1 ? `${word}.` : word.replace(/^st$/, 'saint')));
  return `${key.join('')}${generation && ` ${generation}`}` || fold(name);
}

function wordsOf(name: string): string[] {
  const parts = fold(PLAIN.test(name) ? name : withoutMarks(name)).split(' ');
  if (leadsWithFamilyName(parts)) parts.push(parts.shift() ?? '');
  return parts.join(' ').match(WORD) ?? [];
}

function withoutMarks(name: string): string {
  const bare = name.replace(DEGREES, '').replace(/['’ʼ]/g, '');
  if (!bare.includes(' ')) return bare;
  const hasSmall = /\p{Ll}/u.test(bare);
  return bare.replace(RUN_OF_INITIALS, (run) =>
    hasSmall || /^(?!DR|ST|MRS?)[^AEIOUY\P{ASCII}]+$/u.test(run) ? [...run].join(' ') : run,
  );
}
