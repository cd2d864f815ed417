import type { IdSet } from '../../base/typed-lists/id-sets.js';
import { type IntLists, mapRow } from '../../base/typed-lists/int-lists.js';
import type { StoredDocument } from '../search-index.js';
import type { FacetField, TextField } from '../search-request.js';
import { unpackIsbn } from '../text/isbn.js';
import { type Column, valuesOf } from './column.js';
import type { Postings } from './postings.js';
import type { Vocabulary } from './vocabulary.js';

export type ColumnName = FacetField | 'position' | 'rating' | 'sourceFormat' | 'initial';

/**
 * A field's terms in the order written: a row for each book or, with `rowsByBook`, for each
 * distinct value.
 */
export interface Text {
  readonly field: TextField;
  readonly terms: IntLists;
  readonly rowsByBook?: IntLists;
  /** Only for aliases. By row, a title's length before its subtitle, or a series' position. */
  readonly numbers?: Float64Array;
}

/** A searchable set of books: the whole library, or the live hits of one search. */
export interface Segment {
  readonly all: IdSet;
  readonly titles: readonly string[];
  readonly titleTerms: IntLists;
  /** For each book, how many terms stand before its subtitle; 0 if it has none. */
  readonly mainTitleLengths: Uint8Array;
  readonly keywords: IntLists;
  readonly isbns: IntLists;
  readonly columns: Readonly<Record<ColumnName, Column>>;
  readonly texts: readonly Text[];
  readonly vocabulary: Vocabulary;
  readonly postings: Postings;
  /** When each book was first seen. */
  readonly dates: Float64Array;
}

export function documentOf(
  title: string,
  packedIsbns: readonly number[],
  values: (column: ColumnName) => string[],
): StoredDocument {
  const [name] = values('series');
  const [position] = values('position');
  const [publisher] = values('publisher');
  const [year] = values('year');
  const [rating] = values('rating');
  // Every book of every page comes by here, and spreads are slow.
  const document: { -readonly [Key in keyof StoredDocument]: StoredDocument[Key] } = {
    title,
    authors: values('author'),
    subjects: values('subject'),
    languages: values('language'),
    isbns: packedIsbns.map(unpackIsbn),
    formats: values('format'),
    sources: values('source'),
  };
  if (name) document.series = position ? { name, position: Number(position) } : { name };
  if (publisher) document.publisher = publisher;
  if (year) document.year = Number(year);
  if (rating) document.rating = Number(rating);
  return document;
}

export function documentIn(segment: Segment, id: number): StoredDocument {
  const title = segment.titles[id];
  if (title === undefined) throw new RangeError(`The index has no book ${id}.`);
  return documentOf(title, mapRow(segment.isbns, id, Number), (name) =>
    valuesOf(segment.columns[name], id),
  );
}

export function keywordsIn(segment: Segment, id: number): string[] {
  return mapRow(segment.keywords, id, (term) => segment.vocabulary[term] ?? '');
}
