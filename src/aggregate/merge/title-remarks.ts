// What catalogs put around a title, and keep or drop at will. All text here is folded.

export interface Remarked {
  readonly text: string;
  /** The number of the edition. */
  readonly edition: string;
  /** Other words in brackets at the end, which mostly name a series. */
  readonly remark: string;
}

const ORDINALS = 'first second third fourth fifth sixth seventh eighth ninth tenth'.split(' ');
const REISSUE =
  '(?:(?:\\w+[- ])?anniversary|revised|updated|expanded|enlarged|new|deluxe|reprint|special|exclusive|b&n|signed|limited|standard|gift|kindle|paperback|hardcover|rev\\.?|collector.?s|large print|international|definitive|(?:movie|tv|media) tie[- ]in|fully|and|&)';
/** ", 2nd Edition", " (Revised and Updated)", ": 25th Anniversary Edition", " / Edition 3". */
const EDITION = new RegExp(
  `(?: ?[,:;([/-] ?|\\. | (?=(?:\\d+(?:st|nd|rd|th)|${REISSUE}) (?:\\w+ )?ed))(?:the )?(?:${REISSUE},? ){0,4}(?:(?:(\\d{1,2})(?:st|nd|rd|th)|(${ORDINALS.join('|')})) (?:${REISSUE} ){0,3})?(?:edition(?: (\\d{1,2}))?|ed\\.|revised|updated|expanded|\\d+th anniversary|(?:movie|tv) tie[- ]in)(?:[)\\]]|$|(?= ?[:;(]))`,
);
/** Far quicker to test. */
const MAY_NAME_EDITION = /edition|ed\.|revised|updated|expanded|anniversary|tie.in/;
/** Words for a line of books, which show that a bracket holds an imprint or a series. */
const LINE_OF_BOOKS =
  /\b(?:classics?|library|editions|books?|series|novels|mysteries|trilogy|saga|chronicles|cycle|club|circle|press|thrift|paperbacks?|hardcover|vintage|penguin|perennial|picador|p\.s\.|large print|unabridged|e-?book|retail|epub)(?!\w)/;
/** What is made of a book, or goes with it. "Classics Illustrated" retells it. */
export const OTHER_WORK =
  /\b(?:graphic|manga|comics?|light novel|classics illustrated|readers|sequel|prequel|companion|short story|abridged|adapt\w+|retold|continu\w+|summary|sample|excerpt|preview|audio\w*|dramati\w+|screenplay|script|(?:\w+ )?acts?$|workbook|journal$|(?:study|teacher.?s|official|reference) \w*|(?:colou?ring|activity|sticker|pop-up) book|box(?:ed)? set|omnibus)\b/;
const NUMBER_WORD = `[ivx]+|one|two|three|four|five|six|${ORDINALS.join('|')}`;
const NUMBERED = new RegExp(
  `\\d|#|\\b(?:books?|series|vol|volumes?|parts?)\\.? (?:${NUMBER_WORD})\\b|\\b(?:${NUMBER_WORD}) (?:books?|series)\\b`,
);
/** Without a word for a line of books, these too make it another book. */
const SETS_APART = new RegExp(
  `\\b(?:(?:${NUMBER_WORD})(?!\\.\\w)|edition|version|vol|volumes?|part(?:s|e|ie)?|teil|tom[eo]|band|deel|atlas|complete|play|guide|notes|reader|set|translat\\w+|english|french|german|spanish|italian)\\b`,
);
const FEATURE = /^(?:with|includes|including|featuring) /;
const AROUND_SERIES = /^(?:the|an?) | (?:novel|mystery)$/g;
/** It may hold one more: "(Malloreon (Paperback))". */
const LAST_BRACKET = /^(.*?\S) ?[([]([^()[\]]+(?:\([^()]*\)|\[[^[\]]*\])?)[)\]]$/;
const MOST_BRACKETS = 3;

export function withoutRemarks(title: string): Remarked {
  let { text, edition } = withoutEdition(title);
  let remark = '';
  for (let left = MOST_BRACKETS; left > 0 && /[)\]]$/.test(text); left--) {
    const [, before, inside = ''] = LAST_BRACKET.exec(text) ?? [];
    const kind = before && kindOf(inside);
    if (!before || kind === 'part of the title') break;
    if (kind === 'remark') remark = inside.replace(/ ?[([].*/, '').replace(AROUND_SERIES, '');
    text = before;
  }
  return { text, edition, remark };
}

function kindOf(bracketed: string): 'noise' | 'remark' | 'part of the title' {
  if (FEATURE.test(bracketed)) return 'noise';
  if (NUMBERED.test(bracketed) || OTHER_WORK.test(bracketed)) return 'part of the title';
  if (LINE_OF_BOOKS.test(bracketed)) return 'noise';
  return SETS_APART.test(bracketed) ? 'part of the title' : 'remark';
}

function withoutEdition(title: string): Omit<Remarked, 'remark'> {
  const found = MAY_NAME_EDITION.test(title) ? EDITION.exec(title) : null;
  if (!found?.index) return { text: title, edition: '' };
  const [phrase, digits, ordinal, after] = found;
  const edition = ordinal ? String(ORDINALS.indexOf(ordinal) + 1) : (digits ?? after ?? '');
  return { text: title.replace(phrase, '').trim(), edition };
}
