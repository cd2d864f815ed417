// What another catalog may leave out of a title. All text here is folded.
import { NUMERAL, numeralValue } from '../../search/text/numbering.js';
import { contentWords } from './title-key.js';
import { OTHER_WORK, withoutRemarks } from './title-remarks.js';
import { Trait } from './traits.js';

/** It is the same book only if the copy of that title has `value` in `trait`. */
export interface ShorterTitle {
  readonly text: string;
  readonly trait: number;
  readonly value: string;
}

const BREAK = / ?(?:[:;] |:(?=\p{L})| [-–—]{1,2} |(?<=[?!]) (?=(?:an?|the|how) ))/gu;
const MAY_HAVE_PARTS = /[:;?!(]| [-–—]|, b(?:oo)?k/;
const MOST_BREAKS = 2;
/** Several books in one: "Coral Reefs; Volcanic Islands". */
const LIST_OF_TITLES = /; (?!(?:an?|or|being|with|its)\b)/;
/** It may be the play made of a novel, another translation, or a retelling for an imprint. */
const OTHER_VERSION =
  /\b(?:play|comedy|drama|tragedy|translat\w+|rendered|paraphrase|condensed|arranged|concluded|syllables?|book$)\b/;
/** In words. The name of a series or of a volume is no longer. */
const LONGEST_NAME = 5;
/** "Goblet of Fire (Book 4)" and "Cyclops (Dirk Pitt 8)". */
const NUMBERED = new RegExp(
  `^(.+?)(?:(?::[^:]*| \\([^()]*|,| -) ?\\b(?:book|bk\\.?) (${NUMERAL})| \\((?!.*\\b(?:part|vol|volume|level|grade)\\b)\\D+ (\\d{1,3})(?:,[^()]*)?)\\)?$`,
);
/** "Preacher, Volume 7: Salvation". */
const VOLUME_BEFORE_NAME = new RegExp(`,? (?:vol\\.?|volume|book|part|#) ?(?:${NUMERAL})(?=: )`);
/** "Book Two of the Expanse" and "The First Novel in the Trilogy". */
const PLACE_IN_SERIES = new RegExp(
  `^(?:(?:book|volume|\\w+) (?:${NUMERAL})|the \\w+ (?:book|novel|volume)) (?:of|in) the `,
);
const PART = new RegExp(
  `\\b(?:vol|volumes?|parts?|books?|tome|band|no|episode|season|chapter|level|grade|year)\\.? (?:${NUMERAL})\\b|#|\\d/\\d| — |^\\d{4}\\b|\\d{4}-\\d|\\bedition\\b`,
);
const KIND_OF_BOOK =
  /^(?:how|why|what|when)\b|\b(?:novel|memoirs?|story|stories|essays|poems|history|biography|autobiography|life|saga|account|thriller|mystery|guide|handbook|cookbook|introduction|lessons|recipes)\b/;
const NAMES_SERIES = /\b(?:chronicles|saga|trilogy|series|cycle|collection|works|library)$/;

export function shorterTitles(whole: string, surname: string, isComic: boolean): ShorterTitle[] {
  const title = withoutRemarks(whole).text;
  if (!MAY_HAVE_PARTS.test(title) && !title.includes(surname)) return [];
  if (LIST_OF_TITLES.test(title)) return [];
  const plainly = [withoutAuthor(title, surname), title.replace(VOLUME_BEFORE_NAME, '')];
  return [
    ...plainly.filter((text) => text !== title).map(unlessClosed),
    ...(isComic ? [] : withoutNumber(title)),
    ...Array.from(title.matchAll(BREAK))
      .slice(0, MOST_BREAKS)
      .flatMap(({ index, 0: mark }) =>
        eitherSide(title.slice(0, index), title.slice(index + mark.length), isComic),
      ),
  ];
}

function unlessClosed(text: string): ShorterTitle {
  return { text, trait: Trait.closedTitle, value: '' };
}

/** "Anne Frank: The Diary", "Tom Clancy's Op-Center" and "Poems by E. E. Cummings". */
function withoutAuthor(title: string, surname: string): string {
  const at = title.indexOf(surname);
  if (at < 1) return title;
  const [before, after] = [title.slice(0, at), title.slice(at + surname.length)];
  if (after === '') return /^(.+?),? by (?:\S+ ){0,3}$/.exec(before)?.[1] ?? title;
  const rest = /^(?:'s|:| -)? (?!and |on |in |at )(\S+ .+)$/.exec(after)?.[1];
  return rest && /^(?!the |an? )\S+ (?:\S\.? )?$/.test(before) ? rest : title;
}

function withoutNumber(title: string): ShorterTitle[] {
  const [, text, book, bare] = (/\d|book|bk/.test(title) && NUMBERED.exec(title)) || [];
  if (!text || OTHER_WORK.test(title.slice(text.length))) return [];
  return [{ text, trait: Trait.position, value: String(numeralValue(book ?? bare ?? '')) }];
}

/** A title in two parts is "Title: Subtitle", "Series: Title" or "Title: Series". */
function eitherSide(start: string, rest: string, isComic: boolean): ShorterTitle[] {
  if (OTHER_WORK.test(rest)) return [];
  const [startWords, restWords] = [contentWords(start), contentWords(rest)];
  const inSeries = (text: string, word = ' '): ShorterTitle => ({
    text,
    trait: Trait.seriesWord,
    value: word,
  });
  const mayBeSeries =
    Math.max(startWords.length, restWords.length) <= LONGEST_NAME &&
    // "Volume 1" after the series of a novel is how the comic made of it is named.
    (isComic || !(OTHER_WORK.test(start) || /\bvol(?:ume)?\b/.test(start)));
  const isSubtitle = !isComic && !NAMES_SERIES.test(start) && describes(rest, restWords.length);
  return [
    isSubtitle
      ? unlessClosed(start)
      : inSeries(
          start,
          restWords.find((word) => !startWords.includes(word)),
        ),
    ...(mayBeSeries ? [inSeries(rest, startWords[0])] : []),
  ];
}

/** As opposed to naming one volume, as "The Well of Ascension" does. Such names are short. */
function describes(subtitle: string, wordCount: number): boolean {
  if (PLACE_IN_SERIES.test(subtitle)) return !/^part /.test(subtitle);
  if (PART.test(subtitle) || OTHER_VERSION.test(subtitle)) return false;
  return KIND_OF_BOOK.test(subtitle) || wordCount >= (subtitle.startsWith('the ') ? 4 : 3);
}
