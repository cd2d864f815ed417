import { fold } from '../../search/text/analyzer.js';
import { NUMERAL, numeralValue } from '../../search/text/numbering.js';
import { withoutRemarks } from './title-remarks.js';

export interface TitleKey {
  /** Equal for two spellings of a title. */
  readonly key: string;
  /** What is left of `key` where a catalog cuts long titles short. */
  readonly stem: string;
  readonly article: string;
  /** One that only describes the book, and that catalogs therefore keep or drop at will. */
  readonly subtitle: string;
  /** Words in brackets, likewise kept or dropped. */
  readonly remark: string;
  /** The numbers after "Volume", "Part" and the like, and that of the edition. */
  readonly volume: string;
  /** Whether an author may well have several books of this name. */
  readonly generic: boolean;
}

/** In letters. Libraries that cut titles short keep more than this. */
const STEM = 100;
const BEFORE_SUBTITLE = /(?:[:;]|,(?= or\b)| [-–—]) /;
const CUT_SHORT = /\.\.\.$/;
/** Not "A Comedy in Four Acts", which may be the play made of a novel. */
const DESCRIBES =
  /^(?:(?:or|how|why|what|being|showing|containing|comprising)\b|(?:an?|the(?= (?:\S+ )?(?:story|history|biography) of))\b.*\b(?:novel|novella|memoir|story|tale|romance|history|biography|autobiography|account|sketch|thriller|mystery)\b|(?:roman|novel|novela|romanzo|thriller|kriminalroman|memoir|stories|short stories|poems|essays)\.?$)/;
const SETS_APART =
  /\d|\b(?:graphic|sequel|prequel|companion|short story|abridged|adapt\w+|retold|edition|vol|volume|part|book|series|continu\w+)\b/;
const VOLUME = new RegExp(
  `\\b(vol|volume|volumen|tome|tomo|band|bd|deel|part|pt|teil|book|no|issue|chapter) (${NUMERAL})\\b`,
  'g',
);
const SAME_WORD: Readonly<Record<string, string>> = { volume: 'vol', pt: 'part', bd: 'band' };
const GENRES = new Set(
  `poems poetry verses sonnets songs ballads works writings stories tales essays letters plays
  sermons speeches lectures papers correspondence miscellanies anthology untitled unknown
  gedichte erzahlungen novellen werke briefe poesies poemes oeuvres contes nouvelles theatre
  lettres poesias poemas cuentos obras poesie gedichten runoja runoelmia novelleja kertomuksia
  стихи стихотворения рассказы повести сборник избранное vol tome band part issue chapter book
  ch episode prologue epilogue`.split(/\s+/),
);
const HAS_GENRE = new RegExp(`(?:^| )(?:${[...GENRES].join('|')})(?: |$)`);
const SMALL_WORDS = new Set(
  `the a an of and or in on to for at from with by le la les de du des et el los las y del il di e
  der die das und von het van en`.split(/\s+/),
);
/** Shops add "A Novel" and "A Jack Reacher Thriller" at will, so these tell no two books apart. */
const LABEL = /^(?:an? (?:\S+ ){0,4})?(?:novel|thriller|mystery|memoir|roman|novela|romanzo)\.?$/;
const ARTICLES = new Set(['the', 'a', 'an']);
const SAME_MEANING = new Map([
  ...Object.entries({ mt: 'mount', st: 'saint', dr: 'doctor', vs: 'versus' }),
  ...'two three four five six seven eight nine ten eleven twelve'
    .split(' ')
    .map((word) => [word, String(numeralValue(word))] as const),
]);
/** In words that aren't small. Two titles that agree in so many differ in no "of" or "on". */
const LONG_TITLE = 5;
/** Most titles have none of these, and their words need no look. */
const CHANGING_WORD = new RegExp(
  `\\d|\\b(?:${[...SMALL_WORDS, ...SAME_MEANING.keys()].join('|')})\\b`,
);
const PLAIN_WORDS = /^[a-z\d]+(?: [a-z\d]+)*$/;
const QUALIFIER =
  /^(?:complete|completes|collected|selected|new|other|early|later|best|short|poetical|and|[\d.]+)$/;

export function titleKey(title: string): TitleKey {
  const { text: bare, edition, remark } = withoutRemarks(fold(title));
  const folded = bare.endsWith(' the') ? bare.replace(/^(.+?),? the$/, 'the $1') : bare;
  const mark = BEFORE_SUBTITLE.exec(folded);
  const start = folded.slice(0, mark?.index);
  const rest = mark?.index ? folded.slice(mark.index + mark[0].length) : '';
  const droppable = rest !== '' && DESCRIBES.test(rest) && !SETS_APART.test(rest);
  const volumes: number[] = [];
  const text = spaced(droppable ? start : folded).replace(VOLUME, (_, word, number: string) => {
    volumes.push(numeralValue(number));
    return `${SAME_WORD[word] ?? word} ${/^\d+\./.test(number) ? number : numeralValue(number)}`;
  });
  const [, article = '', name = text] = /^(the|an?) (.+)$/.exec(text) ?? [];
  const key = runTogether(name) || folded;
  const subtitle = droppable && !LABEL.test(rest) ? runTogether(spaced(rest)) : '';
  return {
    key,
    stem: key.slice(0, STEM),
    article,
    // The end of a long title tells books apart only where both catalogs have it.
    subtitle: CUT_SHORT.test(folded) ? '' : key.slice(STEM) + subtitle,
    remark: remark && spaced(remark),
    volume: volumes.join(' ') + (edition && `e${edition}`),
    generic: !folded || isGeneric(name),
  };
}

/** Of a folded text, without articles and the like. */
export function contentWords(text: string): string[] {
  return spaced(text)
    .split(' ')
    .filter((word) => word && !SMALL_WORDS.has(word));
}

function runTogether(text: string): string {
  if (!CHANGING_WORD.test(text)) return text.replaceAll(' ', '');
  const words = text.split(' ');
  const isLong =
    words.length > LONG_TITLE &&
    words.filter((word) => !SMALL_WORDS.has(word)).length >= LONG_TITLE;
  const ignored = isLong ? SMALL_WORDS : ARTICLES;
  let key = '';
  words.forEach((word, at) => {
    // The last may be the letter of "Vitamin A", and "1 and 2" isn't "1 of 2".
    const following = words[at + 1];
    if (ignored.has(word) && following && (ARTICLES.has(word) || !isDigit(following[0]))) return;
    const next = SAME_MEANING.get(word) ?? word;
    key += isDigit(next[0]) && isDigit(key.at(-1)) ? ` ${next}` : next;
  });
  return key;
}

function isDigit(character = ''): boolean {
  return character >= '0' && character <= '9';
}

function isGeneric(name: string): boolean {
  if (!HAS_GENRE.test(name)) return false;
  const words = name.split(' ');
  return words.every((word) => GENRES.has(word) || QUALIFIER.test(word));
}

/** Keeps what tells "C++" from "C#", and "1.5" from "15". */
function spaced(text: string): string {
  if (PLAIN_WORDS.test(text)) return text;
  return text
    .replace(/['’ʼ`]/g, '')
    .replaceAll('&', ' and ')
    .replace(/(?<![\p{L}+])[+#]|(?<!\d)\.|\.(?!\d)/gu, ' ')
    .replace(/[^\p{L}\p{M}\p{N}+#.]+/gu, ' ')
    .trim();
}
