// Where a name gives the number of a volume, a chapter or an issue.
import { trimmed } from './release-tags.js';

export interface Numbering {
  /** What stands before the number, and is mostly the series. */
  readonly before: string;
  /** Absent for an annual, a special and the like, which are counted apart. */
  readonly position?: number;
  /** What follows all numbers, and is mostly the volume's own name. */
  readonly after: string;
  /** Whether a word or a sign says that it is a number in a series. */
  readonly isMarked: boolean;
  /** The year that stands for the volume in "Batgirl Vol. 2000 #57". */
  readonly since?: number;
}

const NUMBER = String.raw`(\d{1,4}(?:\.\d{1,2}(?!\d))?½?|½)`;
/** The rest of "001-008", "153b" and "078.BEY". */
const TAIL = String.raw`(?:[-–~+]c?\d+(?:\.\d+)?)?(?:\.?[a-z]{1,3}\d?(?![\p{L}']))?`;
const VOLUME = 'vol(?:ume|umen)?s?|tome|tomo|tom|band|bd|deel|book|livre|libro|том[а]?|книга';
const CHAPTER =
  'ch(?:apter|apitre|ap|p)?s?|cap(?:[ií]tulo|itolo)?|kapitel|episode|ep|issue|nr|n[o°º]|глав[аы]|выпуск';
const START = String.raw`(?<![\p{L}\p{N}'’])`;
/** One letter counts only with the number right behind it, or "Malcolm X 2" would have one. */
const MARKED = new RegExp(
  String.raw`(?:${START}(?:(?:${VOLUME}|${CHAPTER})\.?[ -]?#?|[vct]\.?|s(?=0))|#\s?|№\s?|(?:เล่ม|บท|ตอน)(?:ที่)? ?|시즌 ?|[卷巻册])(-(?<=#-))?${NUMBER}${TAIL}|(?:[第제] ?)?(?<!\d)${NUMBER}(?:[-~]\d+)? ?(?:[卷巻册冊话話章回集권화회장]|(?:тома?|глав[аы])(?!\p{L}| \d))`,
  'iu',
);
const OF_VOLUME = new RegExp(`^(?:${VOLUME}|[vts])`, 'iu');
const ISSUE_AFTER_VOLUME = new RegExp(
  String.raw`^(?:,? ?(?:- )?(?:#|issue #?|no\.? ?)(-?)| (?=[\d.]+(?:$| )))${NUMBER}${TAIL}`,
  'iu',
);
const BARE = new RegExp(
  String.raw`(?:(?<=^| )|(?<=\p{L}[-.]?)(?=0\d)|(?<=^[^ ]*\p{L}{3}-)|(?<=[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]))${NUMBER}(?:[-–]\d+)?(?:[a-c]|\.[A-Z]{2,3})?(?: of \d+)?(?=$|[ :]|[.)] )`,
  'gu',
);
const BEFORE_QUANTITY = /(?:^| )(?:the|an?|of|in|and|for|my)$/i;
const EXTRA =
  / (?:- )?(?:SP ?\d+|(?:\d{4} )?Annual|Specials?|Omake|One[- ]?shot|TPB)(?=$| [-\d#]|(?<=\d) )/i;

/** The first number that a word or a sign marks, as in "Berserk v03" and "幽游白书 第03卷". */
export function markedNumbering(text: string): Numbering | undefined {
  const found = MARKED.exec(text);
  if (!found) return undefined;
  const number = numberOf(found[2] ?? found[3], found[1]);
  const rest = text.slice(found.index + found[0].length);
  // American comics count their issues anew in each volume, and are known by the issue.
  const issue = OF_VOLUME.test(found[0]) ? ISSUE_AFTER_VOLUME.exec(rest) : null;
  return {
    before: trimmed(text.slice(0, found.index)),
    position: issue ? numberOf(issue[2], issue[1]) : number,
    after: withoutNumbers(rest.slice(issue?.[0].length)),
    isMarked: true,
    since: issue && isYear(number) ? number : undefined,
  };
}

/** A comic's name has a number more often than not, so a bare one counts too: "Saga 012". */
export function comicNumbering(text: string): Numbering | undefined {
  const [marked, bare] = [markedNumbering(text), bareNumbering(text)];
  // In "Invincible 033 - Team-Up #14", the second number belongs to the story's name.
  const isEarlier = bare?.before && marked?.before.includes(' - ', bare.before.length);
  const numbering =
    isEarlier && /^ 0\d/.test(text.slice(bare.before.length)) ? bare : (marked ?? bare);
  const extra = EXTRA.exec(text);
  if (!extra || (numbering && numbering.before.length <= extra.index)) return numbering;
  return { before: trimmed(text.slice(0, extra.index)), after: '', isMarked: true };
}

/** Series have numbers in their names too: "Night of 1000 Wolves 001", "Spider-Man 2099". */
function bareNumbering(text: string): Numbering | undefined {
  let best: { likelihood: number; numbering: Numbering } | undefined;
  for (const { 0: whole, 1: digits = '', index } of text.matchAll(BARE)) {
    const [before, rest] = [trimmed(text.slice(0, index)), text.slice(index + whole.length)];
    const likelihood = issueLikelihood(digits, before, rest);
    if (likelihood <= (best?.likelihood ?? 0)) continue;
    const after = trimmed(rest.replace(/^[.)]/, ''));
    best = {
      likelihood,
      numbering: { before, position: numberOf(digits), after, isMarked: false },
    };
  }
  return best?.numbering;
}

function issueLikelihood(digits: string, before: string, rest: string): number {
  const standsApart = /^(?:$| [-–—] |[.):] )/.test(rest);
  if (/^0\d/.test(digits)) return 3 + Number(standsApart);
  if (isYear(Number(digits)) || BEFORE_QUANTITY.test(before)) return 0;
  return standsApart ? 2 : Number(before !== '' && digits.length < 4);
}

/** "Ch. 109 - The Ford" without the chapter. */
function withoutNumbers(rest: string): string {
  const text = trimmed(rest);
  const found = MARKED.exec(text);
  return found?.index === 0 ? trimmed(text.slice(found[0].length)) : text;
}

function numberOf(digits = '', sign = ''): number {
  return Number(sign + digits.replace('½', '.5'));
}

function isYear(number: number): boolean {
  return number >= 1900 && number < 2100;
}
