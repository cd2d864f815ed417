import { GIVEN_NAMES } from '../../opds/given-names.js';

/** "Marlow T. K." and "Толстой Л.", but not "Christiane F." */
const TRAILING_INITIALS =
  /^(\p{Lu}[\p{L}-]+) ((?:\p{Lu}\.[ -]?){2,3}|\p{sc=Cyrl}\.(?: ?\p{sc=Cyrl})?)$/u;
/** French and Italian catalogs lead with the surname in capitals: "SARTRE Jean-Paul". */
const CAPITAL_SURNAME = /^((?:\p{Lu}{2,3} )?\p{Lu}[\p{Lu}'’-]{3,}) (\p{Lu}\p{Ll}[^.]*)$/u;
const BEFORE_PATRONYMIC = /^(\S+) (?!\S+(?:ич|вна) )(\S+ \S+(?:[оеь]вич|ьич|[оеії]вна|ична))$/;
const SLAVIC_SURNAME = /^(?:\S{3,}(?:[оеё]ва?|[сц]ь?к(?:ий|ая)|ой|енко)|\S{2,}[кхшнлм]ин)$/;

/** For a name that is inverted without a comma. */
export function givenNameFirst(name: string): string {
  const [, surname, given] =
    TRAILING_INITIALS.exec(name) ??
    CAPITAL_SURNAME.exec(name) ??
    BEFORE_PATRONYMIC.exec(name) ??
    slavicSurnameFirst(name) ??
    [];
  return surname && given ? `${given.trim()} ${surname}` : name;
}

function slavicSurnameFirst(name: string): RegExpExecArray | undefined {
  const words = /^([А-ЯЁ]\S+) (\S+)$/.exec(name);
  if (!words) return undefined;
  const [first = 0, second = 0] = words.slice(1).map(surnameLikelihood);
  return first > second ? words : undefined;
}

function surnameLikelihood(word: string): number {
  const plain = word.toLowerCase().normalize('NFD').replace(/\p{M}/gu, '');
  return GIVEN_NAMES.has(plain) ? -1 : Number(SLAVIC_SURNAME.test(word));
}
