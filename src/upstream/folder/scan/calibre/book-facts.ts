import { descriptionText } from '../../../../opds/parse/html-to-text.js';
import { publicationDate } from '../../../../opds/values/dates.js';
import type { Facts } from '../../formats/contents.js';
import { factsOf } from '../../formats/facts.js';
import type { CalibreBook } from './read-books.js';

/** Of a column's HTML. Far less of it is shown. */
const LONGEST_MARKUP = 10_000;

export function bookFacts(book: CalibreBook): Facts {
  return factsOf({
    title: book.title,
    // Calibre stores a comma in a name as a bar.
    authors: book.authors.map((name) => name.replaceAll('|', ',')),
    series: book.series[0],
    position: book.seriesIndex?.toString(),
    languages: book.languages,
    identifiers: [`urn:uuid:${book.uuid}`, ...book.identifiers],
    subjects: book.tags,
    description: book.comments[0],
    publisher: book.publishers[0],
    issued: book.pubdate ?? undefined,
    calibreRating: book.ratings[0],
    columns: book.columns.map(({ name, datatype, values }) => ({
      name,
      value: values.flatMap((value) => columnText(datatype, value) || []).join(', '),
    })),
  });
}

function columnText(datatype: string, value: string | number): string | undefined {
  switch (datatype) {
    case 'bool':
      return value ? 'Yes' : 'No';
    case 'datetime':
      return publicationDate(String(value));
    case 'rating':
      return stars(Math.min(Math.max(Number(value) || 0, 0), 10));
    case 'comments':
      return descriptionText(String(value).slice(0, LONGEST_MARKUP), 'text');
    default:
      return String(value);
  }
}

function stars(halves: number): string {
  return '★'.repeat(halves >> 1) + '½'.repeat(halves & 1);
}
