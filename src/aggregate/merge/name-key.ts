import { personName } from '../../search/text/person-name.js';

/** Each part is empty where the name doesn't tell. */
export interface NameKey {
  readonly surname: string;
  readonly initial: string;
  readonly given: string;
  readonly middleInitial: string;
  readonly generation: string;
  /** Whether it stands for any number of people, as "Anonymous" and "Various" do. */
  readonly shared: boolean;
}

const SHARED = /^(?:anonymous|anonyme?|anonimo|anon|various|various authors|collectif|diverse)$/;
const IGNORED = /^(?:lord|lady|mrs|van|von|der|den|de|del|di|da|du|la|le|st|saint)$/;
/** A title page has the short form, where a library has the whole name. */
const LONG_FORMS = new Map(
  `andy:andrew ben:benjamin bill:william bob:robert chris:christopher dan:daniel dave:david
  doug:douglas greg:gregory jeff:jeffrey jim:james joe:joseph ken:kenneth matt:matthew mike:michael
  nick:nicholas phil:philip rob:robert ron:ronald sam:samuel steve:stephen steven:stephen
  tim:timothy tom:thomas tony:anthony`
    .split(/\s+/)
    .map((pair) => pair.split(':') as [string, string]),
);

/** The parts by which "J.R.R. Tolkien" is "John Ronald Reuel Tolkien" and not his son. */
export function nameKey(name: string): NameKey {
  // The first half of a double surname is no middle name.
  const single = name.includes('-') ? name.replace(/(?<= )\p{L}+-(?=\p{Lu}[^ ]+$)/u, '') : name;
  const { given: words, surname, generation } = personName(single);
  const [first = '', middle = ''] = words.filter((word) => !IGNORED.test(word));
  const given = LONG_FORMS.get(first) ?? first;
  return {
    surname,
    // "Bill" may be "B." or "W.".
    initial: given[0] === first[0] ? first.slice(0, 1) : '',
    given: given.length > 1 ? given : '',
    middleInitial: middle.slice(0, 1),
    generation,
    shared: SHARED.test([...words, surname].join(' ')),
  };
}
