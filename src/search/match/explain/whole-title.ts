// People add to a title what the catalog lacks: a subtitle, a translator, a name in another
// language.
import { type IdSet, keep, union } from '../../../base/typed-lists/id-sets.js';
import type { Searched } from '../../segment/part.js';
import { termId } from '../../segment/vocabulary.js';
import { ARTICLES } from '../../text/stop-words.js';
import { eachRow, type Membership } from './book-texts.js';
import { FOUND_IN, FURTHER_DROP_SHARE, SPELT } from './costs.js';
import type { Expansion } from './expansion.js';
import type { Explanation } from './explanation.js';
import type { TypedQuery } from './typed-words.js';

/** The commonest words are passed over once the posting lists hold so many books. */
const MOST_BOOKS_READ = 50_000;

/** The books whose titles, up to a subtitle, have no word but typed ones and an article. */
export function titlesWithin(expansion: Expansion, { among }: Searched): IdSet {
  const { segment, typed, tests } = expansion;
  const allowed = new Set([
    ...tests.flatMap((test) => test.wholeTerms()),
    ...ARTICLES.map((article) => termId(segment.vocabulary, article)),
  ]);
  let read = 0;
  const lists = tests
    .filter((_, at) => !typed.words[at]?.slight || typed.words[at].followsBreak)
    .flatMap((test) => test.wholeTerms().map(segment.postings.inMetadata))
    .sort((a, b) => a.length - b.length)
    .filter((list) => {
      read += list.length;
      return read <= MOST_BOOKS_READ;
    });
  const isWithin = (id: number): boolean => {
    let found = false;
    eachRow(expansion, 'title', id, ({ terms: { items }, numbers }, start, end, row) => {
      const mainEnd = start + ((numbers ?? segment.mainTitleLengths)[row] || end - start);
      let at = start;
      while (at < mainEnd && allowed.has(items[at] ?? 0)) at++;
      found ||= at === mainEnd;
    });
    return found;
  };
  return among(keep(union(lists, segment.all.length), isWithin));
}

/** Lowers the cost of the other words, where the query holds the whole of the book's title. */
export function creditWholeTitle(
  explanation: Explanation,
  { words }: TypedQuery,
  series: readonly Membership[],
): void {
  if (!explanation.wholeName) return;
  const { from, to, lacksSubtitle } = explanation.wholeName;
  if (to - from === words.length) return;
  countSeriesOnce(explanation, series);

  const title = words.slice(from, to);
  const followsBreak = words[from]?.followsBreak === true;
  const tellingWords = title.filter(({ slight, unspaced }) => !slight && !unspaced).length;
  // `It`, or a single Chinese character, is in too many queries that don't mean it.
  const isDistinct = tellingWords > 0 || title.length > 1 || followsBreak;
  // One word with a typo is some title by chance.
  const isSpelt = explanation.costOf(from, to) <= SPELT.alike + Math.max(tellingWords - 1, 0);
  if (!isDistinct || !isSpelt) return;
  explanation.namesBook = true;
  // Otherwise these words may as well be the start of a longer title, or of a name.
  const endsHere =
    words[to]?.followsBreak !== false || explanation.by[to] || (from === 0 && !lacksSubtitle);
  if (followsBreak && endsHere) shareDrops(explanation, words);
}

/** In `The Dark Tower: The Gunslinger`, the series costs what a name of one word would. */
function countSeriesOnce({ by, costs }: Explanation, series: readonly Membership[]): void {
  const named = series.flatMap(({ matches }) =>
    matches.filter((match) => by[match.spelling.from] === match),
  );
  for (const { spelling } of named.slice(1)) {
    costs[spelling.from] = Math.max((costs[spelling.from] ?? 0) - FOUND_IN.series, 0);
  }
}

function shareDrops({ by, costs }: Explanation, words: TypedQuery['words']): void {
  const [dearest, ...others] = words
    .flatMap((word, at) => (by[at] ? [] : { ...word, at }))
    .sort((a, b) => b.drop - a.drop);
  if (dearest?.slight) return;
  for (const { at, drop } of others) costs[at] = drop * FURTHER_DROP_SHARE;
}
