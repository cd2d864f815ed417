import { formatOf, isComicFormat } from '../../opds/file-formats.js';
import { titleInSeries } from '../../opds/file-names/title-in-series.js';
import { isWholeFile } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import { languageTag } from '../../opds/values/language-tag.js';
import { starsOf } from '../../opds/values/rating.js';
import { remembered } from '../../opds/values/remembered.js';
import { toIsbn13 } from '../../search/text/isbn.js';
import { authorNames } from './author-names.js';
import { cleanText } from './clean-text.js';
import type { Metadata } from './metadata.js';
import { titleAndSeries } from './title-and-series.js';

/** Of authors, subjects or ISBNs. An entry with more keeps them in its source's own tree. */
const MOST_VALUES = 50;
/** The codes for "undetermined", "several", "no language" and "not coded". */
const NO_LANGUAGE = new Set(['und', 'mul', 'zxx', 'mis']);
/** Calibre writes the year 101 for a date that it doesn't know. */
const UNKNOWN_YEAR = 101;

const namesIn = remembered<readonly string[]>(authorNames);
const primaryLanguage = remembered((text) => {
  const code = languageTag(text)?.split('-')[0];
  return code && !NO_LANGUAGE.has(code) ? code : '';
});

/** What an entry says of its book, spelled the same way whichever server it came from. */
export function cleanMetadata(entry: Entry): Metadata {
  const year = Number.parseInt(entry.issued ?? '', 10);
  const { title, series, otherSeries, author, year: yearOfFile } = titleAndSeries(entry);
  const named = author ? [{ name: author }, ...(entry.authors ?? [])] : entry.authors;
  const formats = distinct(entry.links, (link) => (isWholeFile(link) ? formatOf(link)?.name : ''));
  return {
    title: titleInSeries(title, series, formats.some(isComicFormat)),
    series,
    otherSeries,
    authors: distinct(named, ({ name }) => namesIn(name)),
    subjects: distinct(entry.subjects, ({ name }) => cleanText(name)),
    languages: distinct(entry.languages, primaryLanguage),
    isbns: distinct([...(entry.identifiers ?? []), ...isbnInId(entry.id)], toIsbn13),
    publisher: cleanText(entry.publisher ?? '') || undefined,
    year: year > UNKNOWN_YEAR ? year : yearOfFile,
    rating: starsOf(entry.rating),
    formats,
  };
}

/** One in eleven row numbers of ten digits would pass for an ISBN-10. */
function isbnInId(id: string): string[] {
  return /^(?:urn:)?isbn|^97[89]/i.test(id) ? [id] : [];
}

function distinct<T>(
  items: readonly T[] = [],
  clean: (item: T) => string | readonly string[] | undefined,
): string[] {
  const values: string[] = [];
  for (const item of items) {
    const cleaned = clean(item) ?? [];
    for (const value of typeof cleaned === 'string' ? [cleaned] : cleaned) {
      if (value && values.length < MOST_VALUES && !values.includes(value)) values.push(value);
    }
  }
  return values;
}
