import { firstOf, lengthOf, mapRow, rowHas, rowOf } from '../../base/typed-lists/int-lists.js';
import type { StoredDocument } from '../search-index.js';
import { valueKey } from '../segment/column.js';
import type { Segment } from '../segment/segment.js';
import { termId, UNKNOWN } from '../segment/vocabulary.js';
import { terms } from '../text/analyzer.js';
import { STOP_WORDS } from '../text/stop-words.js';

export type SimilarField = 'series' | 'author' | 'subject' | 'word';

/** A book to find others like. With an `id`, its title's and description's words count too. */
export interface Example
  extends Pick<StoredDocument, 'authors' | 'series' | 'subjects' | 'languages'> {
  readonly id?: number;
}

export interface Similar {
  readonly id: number;
  /** The field that counted most, and what the two share in it, rarest first. */
  readonly field: SimilarField;
  readonly shared: readonly string[];
}

/** A value of a column, or a term of the vocabulary. */
interface Feature {
  readonly field: SimilarField;
  readonly number: number;
  readonly weight: number;
}

const FIELD_WEIGHTS: Readonly<Record<SimilarField, number>> = {
  series: 2,
  author: 1.5,
  subject: 1.5,
  word: 0.5,
};
const COLUMNS = ['series', 'author', 'subject'] as const;
const OTHER_LANGUAGE = 0.25;

// Together they bound a call's work, however large the index.
const MOST_FEATURES_FOLLOWED = 24;
const MOST_IDS_READ = 20_000;
const MOST_PER_VALUE = 300;
const MOST_PER_WORD = 40;

/** By the cosine of TF-IDF vectors, among the books that share one of its rarest features. */
export function similarBooks(segment: Segment, example: Example, limit: number): Similar[] {
  const features = exampleFeatures(segment, example).sort((a, b) => b.weight - a.weight);
  const candidates = new Set(
    features.slice(0, MOST_FEATURES_FOLLOWED).flatMap((feature) => bearers(segment, feature)),
  );
  if (example.id !== undefined) candidates.delete(example.id);

  const wanted = { series: new Set(), author: new Set(), subject: new Set(), word: new Set() };
  for (const { field, number } of features) wanted[field].add(number);
  const { language } = segment.columns;
  const tongue = language.numbers.get(valueKey(example.languages[0] ?? ''));
  const scored = Array.from(candidates, (id) => {
    const own = bookFeatures(segment, id);
    const shared = own.filter(({ field, number }) => wanted[field].has(number));
    const foreign =
      tongue !== undefined && lengthOf(language.rows, id) > 0 && !rowHas(language.rows, id, tongue);
    const score = (squares(shared) / Math.sqrt(squares(own) || 1)) * (foreign ? OTHER_LANGUAGE : 1);
    return { id, shared, score };
  });
  const place = (id: number): number => firstOf(segment.columns.position.rows, id) ?? 0;
  return scored
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score || place(a.id) - place(b.id) || a.id - b.id)
    .slice(0, limit)
    .map(({ id, shared }) => explained(segment, id, shared));
}

function exampleFeatures(segment: Segment, example: Example): Feature[] {
  if (example.id !== undefined) return bookFeatures(segment, example.id);
  const series = example.series ? [example.series.name] : [];
  const values = { series, author: example.authors, subject: example.subjects };

  return COLUMNS.flatMap((field) =>
    values[field]
      .flatMap((value) => segment.columns[field].numbers.get(valueKey(value)) ?? [])
      .map((number) => featureOf(segment, field, number)),
  );
}

function bookFeatures(segment: Segment, id: number): Feature[] {
  const features: Feature[] = [];
  for (const field of COLUMNS) {
    features.push(...mapRow(segment.columns[field].rows, id, (n) => featureOf(segment, field, n)));
  }
  const words = new Set(rowOf(segment.keywords, id));
  for (const term of rowOf(segment.titleTerms, id)) {
    const word = segment.vocabulary[term] ?? '';
    if (word.length > 2 && !STOP_WORDS.has(word)) words.add(term);
  }
  for (const term of words) features.push(featureOf(segment, 'word', term));
  return features;
}

function featureOf({ all, columns, lists }: Segment, field: SimilarField, number: number): Feature {
  const count =
    field === 'word'
      ? lists.descriptionCount(number) + lists.metadataCount({ start: number, end: number + 1 })
      : (columns[field].counts[number] ?? 1);
  return { field, number, weight: FIELD_WEIGHTS[field] * Math.log(1 + all.length / count) };
}

function bearers({ columns, lists, vocabulary }: Segment, { field, number }: Feature): number[] {
  if (field === 'word') {
    const both = [lists.inDescription(number), lists.inMetadata(number)];
    return both.flatMap((ids) => spread(ids, MOST_PER_WORD));
  }
  // Values have no lists of their own, but the books of one are in the list of each of its terms.
  const { values, rows, counts } = columns[field];
  const [shortest = []] = terms(values[number] ?? '')
    .map((term) => termId(vocabulary, term))
    .filter((term) => term !== UNKNOWN)
    .map((term) => lists.inMetadata(term))
    .sort((a, b) => a.length - b.length);
  const needed = Math.ceil((shortest.length * MOST_PER_VALUE) / (counts[number] ?? 1));
  return spread(shortest, Math.min(needed, MOST_IDS_READ)).filter((id) => rowHas(rows, id, number));
}

/** At most so many, taken evenly from the whole list. */
function spread(ids: ArrayLike<number>, most: number): number[] {
  const count = Math.min(ids.length, most);
  const taken: number[] = [];
  for (let at = 0; at < count; at++) taken.push(ids[Math.floor((at * ids.length) / count)] ?? 0);
  return taken;
}

function squares(features: readonly Feature[]): number {
  return features.reduce((sum, { weight }) => sum + weight * weight, 0);
}

function explained(segment: Segment, id: number, shared: Feature[]): Similar {
  const within = (field: SimilarField): Feature[] => shared.filter((one) => one.field === field);
  const [field = 'word'] = [...COLUMNS, 'word' as const].sort(
    (a, b) => squares(within(b)) - squares(within(a)),
  );
  const names = field === 'word' ? segment.vocabulary : segment.columns[field].values;
  const rarestFirst = within(field).sort((a, b) => b.weight - a.weight);
  return { id, field, shared: rarestFirst.map(({ number }) => names[number] ?? '') };
}
