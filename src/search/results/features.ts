import { mapRow, rowOf } from '../../base/typed-lists/int-lists.js';
import type { SimilarField } from '../search-index.js';
import type { Segment } from '../segment/segment.js';
import { termId, UNKNOWN } from '../segment/vocabulary.js';
import { STOP_WORDS } from '../text/stop-words.js';

/** What two books may share: a value of a column or a term, by its number in one segment. */
export interface Feature {
  readonly field: SimilarField;
  readonly number: number;
  readonly weight: number;
}

export const COLUMNS = ['series', 'author', 'subject'] as const;

const FIELD_WEIGHTS: Readonly<Record<SimilarField, number>> = {
  series: 2,
  author: 1.5,
  subject: 1.5,
  word: 0.5,
};

export function bookFeatures(segment: Segment, base: Segment, id: number): Feature[] {
  const features: Feature[] = [];
  for (const field of COLUMNS) {
    const { rows } = segment.columns[field];
    features.push(...mapRow(rows, id, (number) => featureOf(segment, base, field, number)));
  }
  const words = new Set(rowOf(segment.keywords, id));
  for (const term of rowOf(segment.titleTerms, id)) {
    const word = segment.vocabulary[term] ?? '';
    if (word.length > 2 && !STOP_WORDS.has(word)) words.add(term);
  }
  for (const term of words) features.push(featureOf(segment, base, 'word', term));
  return features;
}

/** A small segment can't tell what is rare, so the books of `base`, the largest, count too. */
export function featureOf(
  segment: Segment,
  base: Segment,
  field: SimilarField,
  number: number,
): Feature {
  let [books, holders] = [segment.all.length, countOf(segment, field, number)];
  if (base !== segment) {
    const same = numberOf(base, field, nameOf(segment, field, number));
    books += base.all.length;
    holders += same === undefined ? 0 : countOf(base, field, same);
  }
  return { field, number, weight: FIELD_WEIGHTS[field] * Math.log(1 + books / holders) };
}

export function nameOf(segment: Segment, field: SimilarField, number: number): string {
  return (field === 'word' ? segment.vocabulary : segment.columns[field].values)[number] ?? '';
}

export function numberOf(segment: Segment, field: SimilarField, name: string): number | undefined {
  if (field !== 'word') {
    const { numbers, keyOf } = segment.columns[field];
    return numbers.get(keyOf(name));
  }
  const term = termId(segment.vocabulary, name);
  return term === UNKNOWN ? undefined : term;
}

function countOf({ columns, postings }: Segment, field: SimilarField, number: number): number {
  return field === 'word'
    ? postings.descriptionCount(number) + postings.metadataCount({ start: number, end: number + 1 })
    : (columns[field].counts[number] ?? 1);
}
