import { remembered } from '../../opds/values/remembered.js';
import { fold } from '../../search/text/analyzer.js';
import { contentWords, titleKey } from './title-key.js';

/** Each part is empty where the name doesn't tell. */
export interface SeriesKey {
  /** Equal for "The Dune Chronicles" and "Dune (1965)". */
  readonly key: string;
  /** The `titleKey` of the name as it is. */
  readonly wholeKey: string;
  readonly firstWord: string;
  /** As in "Batman (2016)". */
  readonly year: string;
  readonly isOfComics: boolean;
}

const YEAR = / \((\d{4})(?:[-–]\d{0,4} ?)?\)$/;
const KIND = /(?<=\S) (?:series|saga|trilogy|quartet|chronicles|cycle|novels|mysteries|comics)$/;

export const seriesKey = remembered((name): SeriesKey => {
  const folded = fold(name);
  const plain = folded.replace(YEAR, '');
  const wholeKey = titleKey(plain).key;
  return {
    key: KIND.test(plain) ? titleKey(plain.replace(KIND, '')).key : wholeKey,
    wholeKey,
    firstWord: contentWords(plain)[0] ?? '',
    year: YEAR.exec(folded)?.[1] ?? '',
    isOfComics: /\b(?:graphic|manga|comics?)\b/.test(folded),
  };
});
