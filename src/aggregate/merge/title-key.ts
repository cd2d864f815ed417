import { fold } from '../../search/text/analyzer.js';

export interface TitleKey {
  /** Equal for two spellings of a title. */
  readonly key: string;
  readonly article: string;
  /** One that only describes the book, and that catalogs therefore keep or drop at will. */
  readonly subtitle: string;
  /** The numbers after "Volume", "Part" and the like. */
  readonly volume: string;
  /** Whether an author may well have several books of this name. */
  readonly generic: boolean;
}

const IMPRINT = / \((?:[^()]* classics?|kindle edition|unabridged|e-?book|retail|epub)\)$/;
/** Not "A Comedy in Four Acts", which may be the play made of a novel. */
const DESCRIBES =
  /^(?:(?:or|how|why|what|being|showing|containing|comprising)\b|(?:an?|the(?= (?:\S+ )?(?:story|history|biography) of))\b.*\b(?:novel|novella|memoir|story|tale|romance|history|biography|autobiography|account|sketch|thriller|mystery)\b|(?:roman|novel|stories|poems|essays)$)/;
const SETS_APART =
  /\d|\b(?:graphic|sequel|prequel|companion|short story|abridged|adapt\w+|retold|edition|vol|volume|part|book|series|continu\w+)\b/;
const VOLUME =
  /\b(vol|volume|volumen|tome|tomo|band|bd|deel|part|pt|teil|book|no|issue|chapter) (\d+(?:\.\d+)*|[ivxl]+|one|two|three|four|five|six|seven|eight|nine|ten)\b/g;
const SAME_WORD: Readonly<Record<string, string>> = { volume: 'vol', pt: 'part', bd: 'band' };
const NUMBER_WORDS = 'one two three four five six seven eight nine ten'.split(' ');
const ROMAN: Readonly<Record<string, number>> = { i: 1, v: 5, x: 10, l: 50 };
const GENRES = new Set(
  `poems poetry verses sonnets songs ballads works writings stories tales essays letters plays
  sermons speeches lectures papers correspondence miscellanies anthology untitled unknown
  gedichte erzahlungen novellen werke briefe poesies poemes oeuvres contes nouvelles theatre
  lettres poesias poemas cuentos obras poesie gedichten runoja runoelmia novelleja kertomuksia
  стихи стихотворения рассказы повести сборник избранное vol tome band part issue chapter book`.split(
    /\s+/,
  ),
);
const QUALIFIER =
  /^(?:complete|completes|collected|selected|new|other|early|later|best|short|poetical|and|[\d.]+)$/;

export function titleKey(title: string): TitleKey {
  const folded = fold(title)
    .replace(IMPRINT, '')
    .replace(/^(.+?),? the$/, 'the $1');
  const [, start = folded, rest = ''] = /^(.+?)(?:[:;]|,(?= or\b)| [-–—]) (.+)$/.exec(folded) ?? [];
  const droppable = DESCRIBES.test(rest) && !SETS_APART.test(rest);
  const volumes: number[] = [];
  const text = spaced(droppable ? start : folded).replace(VOLUME, (_, word, number: string) => {
    volumes.push(toNumber(number));
    return `${SAME_WORD[word] ?? word} ${/^\d+\./.test(number) ? number : toNumber(number)}`;
  });
  const [, article = '', name = text] = /^(the|an?) (.+)$/.exec(text) ?? [];
  return {
    key: name.replace(/(?<!\d) | (?!\d)/g, '') || folded,
    article,
    subtitle: droppable ? spaced(rest).replace(/^(?:the|an?) | /g, '') : '',
    volume: volumes.join(' '),
    generic: !folded || isGeneric(name.split(' ')),
  };
}

function isGeneric(words: readonly string[]): boolean {
  return (
    words.some((word) => GENRES.has(word)) &&
    words.every((word) => GENRES.has(word) || QUALIFIER.test(word))
  );
}

/** Keeps what tells "C++" from "C#", and "1.5" from "15". */
function spaced(text: string): string {
  return text
    .replace(/['’ʼ`]/g, '')
    .replaceAll('&', ' and ')
    .replace(/(?<![\p{L}+])[+#]|(?<!\d)\.|\.(?!\d)/gu, ' ')
    .replace(/[^\p{L}\p{M}\p{N}+#.]+/gu, ' ')
    .trim();
}

function toNumber(text: string): number {
  if (/^\d/.test(text)) return Number.parseFloat(text);
  if (NUMBER_WORDS.includes(text)) return NUMBER_WORDS.indexOf(text) + 1;
  const values = [...text].map((letter) => ROMAN[letter] ?? 0);
  return values.reduce(
    (sum, value, at) => sum + (value < (values[at + 1] ?? 0) ? -value : value),
    0,
  );
}
