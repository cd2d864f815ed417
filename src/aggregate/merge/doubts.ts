import { isComicFormat } from '../../opds/file-formats.js';
import { fold } from '../../search/text/analyzer.js';
import type { Metadata } from '../metadata/metadata.js';
import { nameKey } from './name-key.js';
import { seriesKey } from './series-key.js';
import { shorterTitles } from './shorter-titles.js';
import { type TitleKey, titleKey } from './title-key.js';
import { Trait } from './traits.js';

/** Why two books may be one, or undefined if nothing suggests it or something rules it out. */
export function doubtAbout(one: Metadata, other: Metadata): string | undefined {
  const [mine, theirs] = [titleKey(one.title), titleKey(other.title)];
  if (differ(mine.volume, theirs.volume) || areOtherBooks(one, other)) return undefined;
  if (one.isbns.some((isbn) => other.isbns.includes(isbn))) return 'They have the same ISBN';
  if (mine.key !== theirs.key) {
    return shareAuthor(one, other) ? doubtAboutTitles(one, other) : undefined;
  }
  if (one.authors.length > 0 && other.authors.length > 0) {
    return shareAuthor(one, other) ? doubtAboutNamesakes(mine, theirs) : undefined;
  }
  return mine.generic ? undefined : 'They have the same title, and an author is missing';
}

/** A translation is no duplicate, nor is another volume or another series of comics. */
function areOtherBooks(one: Metadata, other: Metadata): boolean {
  const [mine, theirs] = [seriesKey(one.series?.name ?? ''), seriesKey(other.series?.name ?? '')];
  const isOtherSeries = differ(mine.key, theirs.key) || differ(mine.year, theirs.year);
  const areComics = [one, other].every(({ formats }) => formats.some(isComicFormat));
  return (
    differ(one.languages[0], other.languages[0]) ||
    (isOtherSeries ? areComics : differ(one.series?.position, other.series?.position))
  );
}

function shareAuthor(one: Metadata, other: Metadata): boolean {
  const theirs = other.authors.map(nameKey);
  return one.authors
    .map(nameKey)
    .some((a) =>
      theirs.some(
        (b) => a.surnameConsonants === b.surnameConsonants && !differ(a.initial, b.initial),
      ),
    );
}

function doubtAboutNamesakes(mine: TitleKey, theirs: TitleKey): string {
  if (mine.generic) return 'They have the same title, which an author may use twice';
  if (differ(mine.subtitle, theirs.subtitle)) return 'Their subtitles differ';
  if (differ(mine.remark, theirs.remark)) return 'They differ in the words in brackets';
  return 'They have the same title and author, and may be two editions';
}

function doubtAboutTitles(one: Metadata, other: Metadata): string | undefined {
  const [mine, theirs] = [formsOf(one), formsOf(other)];
  if (mine.shorter.includes(theirs.key) || theirs.shorter.includes(mine.key)) {
    const isSubtitled = mine.subtitled.includes(theirs.key) || theirs.subtitled.includes(mine.key);
    return isSubtitled ? 'Only one has a subtitle' : 'One title is a part of the other';
  }
  const shareStart = mine.subtitled.some((start) => theirs.subtitled.includes(start));
  return shareStart ? 'Their subtitles differ' : undefined;
}

/** The keys of a title, of its shorter forms, and of those that lack only a subtitle. */
function formsOf({ title, authors }: Metadata): {
  key: string;
  shorter: string[];
  subtitled: string[];
} {
  const shorter = shorterTitles(fold(title), nameKey(authors[0] ?? '').surname, false);
  const keys = (some: typeof shorter): string[] => some.map(({ text }) => titleKey(text).key);
  return {
    key: titleKey(title).key,
    shorter: keys(shorter),
    subtitled: keys(shorter.filter(({ trait }) => trait === Trait.closedTitle)),
  };
}

function differ<T>(one: T | undefined, other: T | undefined): boolean {
  return one !== other && [one, other].every((value) => value !== undefined && value !== '');
}
