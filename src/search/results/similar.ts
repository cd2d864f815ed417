import { has } from '../../base/typed-lists/id-sets.js';
import { firstOf, lengthOf, rowHas } from '../../base/typed-lists/int-lists.js';
import type { Example, Similar, SimilarField } from '../search-index.js';
import type { Part, Parts } from '../segment/part.js';
import type { Segment } from '../segment/segment.js';
import { termId, UNKNOWN } from '../segment/vocabulary.js';
import { terms } from '../text/analyzer.js';
import { bookFeatures, COLUMNS, type Feature, featureOf, nameOf, numberOf } from './features.js';
import { docAddressOf, idAt } from './index-part.js';

/** A feature by its name, which is the same in all segments as its number is not. */
interface Named {
  readonly field: SimilarField;
  readonly name: string;
}

interface Candidate {
  readonly id: number;
  readonly score: number;
  /** Series are suggested in reading order, and otherwise the newest book first. */
  readonly position: number;
  readonly date: number;
  explain(): Omit<Similar, 'id'>;
}

const OTHER_LANGUAGE = 0.25;

// Together they bound a call's work, however large the index.
const MOST_FEATURES_FOLLOWED = 24;
const MOST_IDS_READ = 20_000;
const MOST_PER_VALUE = 300;
const MOST_PER_WORD = 40;
/** Where few books are alive, up to so many times more are looked at. */
const LARGEST_SAMPLE = 16;

/** By the cosine of TF-IDF vectors, among the books that share one of its rarest features. */
export function similarBooks(parts: Parts, example: Example, limit: number): Similar[] {
  const named = namedFeatures(parts, example);
  return parts
    .flatMap((part, at) => {
      const first = idAt(parts, { part: at, id: 0 });
      const candidates = candidatesIn(part, parts[0].segment, named, example.languages[0]);
      return candidates.map((candidate) => ({ ...candidate, id: first + candidate.id }));
    })
    .filter(({ id, score }) => score > 0 && id !== example.id)
    .sort((a, b) => b.score - a.score || a.position - b.position || b.date - a.date)
    .slice(0, limit)
    .map(({ id, explain }) => ({ id, ...explain() }));
}

function namedFeatures(parts: Parts, example: Example): Named[] {
  if (example.id !== undefined) {
    const { part, id } = docAddressOf(parts, example.id);
    const { segment } = parts[part] ?? parts[0];
    return bookFeatures(segment, segment, id).map(({ field, number }) => ({
      field,
      name: nameOf(segment, field, number),
    }));
  }
  const series = example.series ? [example.series.name] : [];
  const values = { series, author: example.authors, subject: example.subjects };
  return COLUMNS.flatMap((field) => values[field].map((name) => ({ field, name })));
}

function candidatesIn(
  { segment, alive }: Part,
  base: Segment,
  named: readonly Named[],
  language = '',
): Candidate[] {
  const features = named
    .flatMap(({ field, name }) => {
      const number = numberOf(segment, field, name);
      return number === undefined ? [] : featureOf(segment, base, field, number);
    })
    .sort((a, b) => b.weight - a.weight);
  const sample = Math.min(segment.all.length / (alive.length || 1), LARGEST_SAMPLE);
  const ids = features
    .slice(0, MOST_FEATURES_FOLLOWED)
    .flatMap((feature) => holders(segment, feature, Math.round(sample)));

  const wanted = { series: new Set(), author: new Set(), subject: new Set(), word: new Set() };
  for (const { field, number } of features) wanted[field].add(number);
  const { language: languages, position } = segment.columns;
  const wantedLanguage = languages.numbers.get(languages.keyOf(language)) ?? UNKNOWN;
  return [...new Set(ids)]
    .filter((id) => has(alive, id))
    .map((id) => {
      const own = bookFeatures(segment, base, id);
      const shared = own.filter(({ field, number }) => wanted[field].has(number));
      const foreign =
        language && lengthOf(languages.rows, id) > 0 && !rowHas(languages.rows, id, wantedLanguage);
      return {
        id,
        score: (squares(shared) / Math.sqrt(squares(own) || 1)) * (foreign ? OTHER_LANGUAGE : 1),
        position: Number(position.values[firstOf(position.rows, id) ?? -1] ?? 0),
        date: segment.dates[id] ?? 0,
        explain: () => explained(segment, shared),
      };
    });
}

function holders(
  { columns, postings, vocabulary }: Segment,
  { field, number }: Feature,
  sample: number,
): number[] {
  if (field === 'word') {
    const both = [postings.inDescription(number), postings.inMetadata(number)];
    return both.flatMap((ids) => spread(ids, sample * MOST_PER_WORD));
  }
  // Values have no lists of their own, but the books of one are in the list of each of its terms.
  const { values, rows, counts } = columns[field];
  const [shortest = []] = terms(values[number] ?? '')
    .map((term) => termId(vocabulary, term))
    .filter((term) => term !== UNKNOWN)
    .map((term) => postings.inMetadata(term))
    .sort((a, b) => a.length - b.length);
  const needed = Math.ceil((shortest.length * sample * MOST_PER_VALUE) / (counts[number] ?? 1));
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

function explained(segment: Segment, shared: Feature[]): Omit<Similar, 'id'> {
  const within = (field: SimilarField): Feature[] => shared.filter((one) => one.field === field);
  const [field = 'word'] = [...COLUMNS, 'word' as const].sort(
    (a, b) => squares(within(b)) - squares(within(a)),
  );
  const rarestFirst = within(field).sort((a, b) => b.weight - a.weight);
  return { field, shared: rarestFirst.map(({ number }) => nameOf(segment, field, number)) };
}
