import { remembered } from '../../opds/values/remembered.js';
import { personName } from '../../search/text/person-name.js';

/** Each part is empty where the name doesn't tell. */
export interface NameKey {
  readonly surname: string;
  /** Equal for "Dostoevsky" and "Dostoyevski", and for "Márquez" after its "á" was lost. */
  readonly surnameConsonants: string;
  readonly initial: string;
  /** Its first letters, so that "Nat" is "Nathaniel" and "Phillip" is "Philip". */
  readonly given: string;
  readonly middleInitial: string;
  readonly generation: string;
  /** Whether it stands for any number of people, as "Anonymous" and "Various" do. */
  readonly shared: boolean;
}

/** Shops keep what follows a name on the cover: "Jason Fung MD FRCP". */
const DEGREES =
  /(?<=\p{Ll} (?:\S+ )*\p{Lu}\S*\p{Ll}),?(?: (?!II|IV|[JS]R)(?:(?:[A-Z]\.?){2,5}|Ph\.? ?D\.?),?)+$/u;
/** Far quicker to test. */
const MAY_END_IN_DEGREE = /[A-Z.,]$/;
const GIVEN_LETTERS = 3;
/** With fewer, "Lee" would be "Liu". */
const FEWEST_CONSONANTS = 3;
const SHARED = /^(?:anonymous|anonyme?|anonimo|anon|various|various authors|collectif|diverse)$/;
const IGNORED =
  /^(?:lord|lady|mrs|rabbi|father|pastor|captain|general|van|von|der|den|de|del|di|da|du|la|le|st|saint)$/;
/** A title page has the short form, where a library has the whole name. */
const LONG_FORMS = new Map(
  `andy:andrew bill:william bob:robert ed:edward jim:james joe:joseph mike:michael tom:thomas
  tony:anthony`
    .split(/\s+/)
    .map((pair) => pair.split(':') as [string, string]),
);

/** The parts by which "J.R.R. Tolkien" is "John Ronald Reuel Tolkien" and not his son. */
export const nameKey = remembered((name): NameKey => {
  // The first half of a double surname is no middle name.
  const single = name.includes('-') ? name.replace(/(?<= )\p{L}+-(?=\p{Lu}[^ ]+$)/u, '') : name;
  const {
    given: words,
    surname,
    generation,
  } = personName(MAY_END_IN_DEGREE.test(single) ? single.replace(DEGREES, '') : single);
  const [first = '', middle = ''] = words.filter((word) => !IGNORED.test(word));
  const given = LONG_FORMS.get(first) ?? first;
  return {
    surname,
    surnameConsonants: consonantsOf(surname),
    // "Bill" may be "B." or "W.".
    initial: given[0] === first[0] ? first.slice(0, 1) : '',
    given: given.length > 1 ? given.slice(0, GIVEN_LETTERS) : '',
    middleInitial: middle.slice(0, 1),
    generation,
    shared: SHARED.test([...words, surname].join(' ')),
  };
});

function consonantsOf(surname: string): string {
  const consonants = surname.replace(/(?<=.)[aeiouy]/g, '').replace(/(.)\1/g, '$1');
  return consonants.length < FEWEST_CONSONANTS ? surname : consonants;
}
