import { fold } from '../../search/text/analyzer.js';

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
const IGNORED =
  /^(?:sir|dame|lord|lady|dr|mr|mrs|rev|prof|phd|md|esq|van|von|der|den|de|del|di|da|du|la|le|st)$/;
const GENERATION = /^(?:jr|sr|ii|iii|iv|fils|pere)$/;

/** The parts by which "J.R.R. Tolkien" is "John Ronald Reuel Tolkien" and not his son. */
export function nameKey(name: string): NameKey {
  const spaced = name
    .replace(/ (?:Ph\. ?D|M\. ?D)\.?$|['’ʼ]/g, '')
    .replace(/^[A-Z]{2,3}(?= .*\p{Ll})/u, (initials) => [...initials].join(' '));
  // The first half of a double surname is no middle name.
  const single = fold(spaced).replace(/ [^ .-]+-(?=[^ ]+$)/, ' ');
  const words: string[] = single.match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const shared = SHARED.test(words.join(' '));
  const generation = words.length > 1 && GENERATION.test(words.at(-1) ?? '') ? words.pop() : '';
  const surname = words.pop() ?? '';
  const [first = '', middle = ''] = words.filter((word) => !IGNORED.test(word));
  return {
    surname,
    initial: first.slice(0, 1),
    given: first.length > 1 ? first : '',
    middleInitial: middle.slice(0, 1),
    generation: generation ?? '',
    shared,
  };
}
