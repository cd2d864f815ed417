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
  '(?:(?:\\w+[- ])?anniversary|revised|updated|expanded|enlarged|new|deluxe|reprint|special|exclusive|b&n|signed|collector.?s|large print|international|definitive|(?:movie|tv|media) tie[- ]in|fully|and|&)';
/** ", 2nd Edition", " (Revised and Updated)", ": 25th Anniversary Edition", " / Edition 3". */
const EDITION = new RegExp(
  `(?: ?[,:;([/-] ?|\\. )(?:the )?(?:${REISSUE},? ){0,4}(?:(?:(\\d{1,2})(?:st|nd|rd|th)|(${ORDINALS.join('|')})) (?:${REISSUE} ){0,3})?(?:edition(?: (\\d{1,2}))?|ed\\.|revised|updated|expanded|(?:movie|tv) tie[- ]in)(?:[)\\]]|$|(?= ?[:;(]))`,
);
/** Far quicker to test. */
const MAY_NAME_EDITION = /edition|ed\.|revised|updated|expanded|tie.in/;
const IMPRINT =
  /\b(?:classics?|library|editions|thrift|paperbacks?|vintage|penguin|perennial|picador|p\.s\.|large print|unabridged|e-?book|retail|epub)(?!\w)/;
/** "Classics Illustrated" and "Penguin Readers, Level 5" are imprints, but retell the book. */
const ADAPTED = /\d|graphic|illustrated|readers|adapt|retold|\babridged/;
/** Words that make it another book. */
const SETS_APART =
  /\d|#|\b(?:[ivx]+|one|two|three|four|five|first|second|third|fourth|fifth|graphic|manga|comics?|light novel|sequel|prequel|companion|short story|abridged|adapt\w+|retold|edition|version|vol|volumes?|part(?:s|e|ie)?|teil|tom[eo]|band|deel|atlas|books?|complete|continu\w+|summary|sample|excerpt|preview|audio\w*|dramati\w+|screenplay|play|workbook|guide|notes|readers?|set|translat\w+|english|french|german|spanish|italian)\b/;
const FEATURE = /^(?:with|includes|including|featuring) /;
const AROUND_SERIES = /^(?:the|an?) | (?:series|trilogy|novels?|myster\w+)$/g;
const LAST_BRACKET = /^(.*\S) ?[([]([^()[\]]+)[)\]]$/;
const MOST_BRACKETS = 3;

export function withoutRemarks(title: string): Remarked {
  let { text, edition } = withoutEdition(title);
  let remark = '';
  for (let left = MOST_BRACKETS; left > 0 && /[)\]]$/.test(text); left--) {
    const [, before, inside = ''] = LAST_BRACKET.exec(text) ?? [];
    const isNoise = FEATURE.test(inside) || (IMPRINT.test(inside) && !ADAPTED.test(inside));
    if (!before || (!isNoise && SETS_APART.test(inside))) break;
    if (!isNoise) remark = inside.replace(AROUND_SERIES, '');
    text = before;
  }
  return { text, edition, remark };
}

function withoutEdition(title: string): Omit<Remarked, 'remark'> {
  const found = MAY_NAME_EDITION.test(title) ? EDITION.exec(title) : null;
  if (!found?.index) return { text: title, edition: '' };
  const [phrase, digits, ordinal, after] = found;
  const edition = ordinal ? String(ORDINALS.indexOf(ordinal) + 1) : (digits ?? after ?? '');
  return { text: title.replace(phrase, '').trim(), edition };
}
