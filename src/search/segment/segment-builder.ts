import { ranksIn, type Steps, sortedPositions, times } from '../../base/slicing/steps.js';
import { Dictionary } from '../../base/typed-lists/dictionary.js';
import { upTo } from '../../base/typed-lists/id-sets.js';
import { IntListsBuilder } from '../../base/typed-lists/int-lists.js';
import { NumberList } from '../../base/typed-lists/number-list.js';
import { TextList } from '../../base/typed-lists/text-list.js';
import type { AnalysedTitle, SearchDocument, StoredDocument } from '../search-index.js';
import { filingKey, initialOf, sortKey, surnameKey } from '../text/alphabet.js';
import { terms } from '../text/analyzer.js';
import { packIsbn } from '../text/isbn.js';
import { personKey } from '../text/person-name.js';
import { mainTitleLength } from '../text/subtitle.js';
import { AliasBuilder } from './aliases.js';
import { ColumnBuilder } from './column.js';
import { buildOrders, type Orders } from './orders.js';
import { buildPostings } from './postings.js';
import { type ColumnName, documentOf, type Segment, type Text } from './segment.js';
import { sourceFormatsOf } from './source-formats.js';
import { type Initials, initialsOf } from './value-list.js';
import type { Vocabulary } from './vocabulary.js';

export interface Built {
  readonly segment: Segment;
  readonly orders: Orders;
  readonly initials: Readonly<Record<'author' | 'series' | 'subject', Initials>>;
}

const one = (value: string | number | undefined): string[] =>
  value === undefined || value === '' ? [] : [String(value)];

/** Sorts as the number does, for years before 0 and positions such as 1.5. */
const numberKey = (value: string): string => (Number(value) + 1e9).toFixed(4).padStart(20, '0');

/** The columns whose words are searched, each with the field that it counts as. */
const SEARCHED = [
  ['author', 'author'],
  ['series', 'series'],
  ['position', 'series'],
  ['subject', 'subject'],
  ['publisher', 'publisher'],
] as const;

/** The slow part of adding a book. A caller may store its result and pass it in again. */
export function analyseTitle({
  title,
  languages,
}: Pick<StoredDocument, 'title' | 'languages'>): AnalysedTitle {
  const titleTerms = terms(title);
  return [titleTerms.join(' '), filingKey(title, languages[0], titleTerms), mainTitleLength(title)];
}

export class SegmentBuilder {
  readonly #titles: string[] = [];
  readonly #mainTitleLengths = new NumberList();
  readonly #titleKeys = new TextList();
  readonly #dictionary = new Dictionary();
  readonly #titleTerms = new IntListsBuilder();
  readonly #keywords = new IntListsBuilder();
  readonly #isbns = new IntListsBuilder();
  readonly #aliases = new AliasBuilder((words) => this.#dictionary.numbersOf(words));
  /** Says which first word of a series' name is an article. */
  readonly #seriesLanguages = new Map<string, string | undefined>();
  readonly #columns: Record<ColumnName, ColumnBuilder> = {
    author: new ColumnBuilder(personKey),
    series: new ColumnBuilder(),
    position: new ColumnBuilder(),
    subject: new ColumnBuilder(),
    language: new ColumnBuilder(),
    publisher: new ColumnBuilder(),
    year: new ColumnBuilder(),
    rating: new ColumnBuilder(),
    format: new ColumnBuilder(),
    source: new ColumnBuilder(),
    sourceFormat: new ColumnBuilder(),
    initial: new ColumnBuilder(),
  };

  add(document: SearchDocument): number {
    const columns = this.#columns;
    const [titleTerms, titleKey, mainLength] = document.analysed ?? analyseTitle(document);
    this.#mainTitleLengths.push(mainLength);
    this.#titleKeys.push(titleKey);
    this.#titleTerms.push(this.#dictionary.numbersOf(one(titleTerms)));
    this.#keywords.push(this.#dictionary.numbersOf(document.keywords));
    const isbns = document.isbns.map(packIsbn);
    this.#isbns.push(isbns.length > 1 ? [...new Set(isbns)] : isbns);
    columns.initial.push([initialOf(titleKey)]);
    columns.author.push(document.authors);
    columns.series.push(one(document.series?.name));
    columns.position.push(one(document.series?.position));
    columns.subject.push(document.subjects);
    columns.language.push(document.languages);
    columns.publisher.push(one(document.publisher));
    columns.year.push(one(document.year));
    columns.rating.push(one(document.rating));
    columns.format.push(document.formats);
    columns.source.push(document.sources);
    columns.sourceFormat.push(sourceFormatsOf(document));
    this.#noteSeriesLanguage(document);
    this.#aliases.add(this.#titles.length, document);
    return this.#titles.push(document.title) - 1;
  }

  extend(id: number, copy: SearchDocument): void {
    const columns = this.#columns;
    columns.source.join(id, copy.sources);
    columns.format.join(id, copy.formats);
    columns.sourceFormat.join(id, sourceFormatsOf(copy));
    columns.author.fill(id, copy.authors);
    columns.subject.fill(id, copy.subjects);
    columns.language.fill(id, copy.languages);
    columns.publisher.fill(id, one(copy.publisher));
    columns.year.fill(id, one(copy.year));
    columns.rating.fill(id, one(copy.rating));
    if (copy.series) {
      columns.series.fill(id, [copy.series.name]);
      this.#noteSeriesLanguage(copy);
      // A position means nothing in another series.
      const same = sortKey(columns.series.get(id)[0] ?? '') === sortKey(copy.series.name);
      if (same) columns.position.fill(id, one(copy.series.position));
    }
    this.#aliases.add(id, copy, this.document(id));
    const known = this.#isbns.get(id);
    const isbns = new Set([...known, ...copy.isbns.map(packIsbn)]);
    if (isbns.size > known.length) this.#isbns.set(id, [...isbns]);
    if (copy.keywords.length > 0 && this.#keywords.get(id).length === 0) {
      this.#keywords.set(id, this.#dictionary.numbersOf(copy.keywords));
    }
  }

  document(id: number): StoredDocument {
    const title = this.#titles[id];
    if (title === undefined) throw new RangeError(`The index has no book ${id}.`);
    return documentOf(title, this.#isbns.get(id), (name) => this.#columns[name].get(id));
  }

  *finish(dates: Float64Array): Steps<Built> {
    const seriesKey = (name: string): string => filingKey(name, this.#seriesLanguages.get(name));
    const { columns, initials } = yield* finishColumns(this.#columns, seriesKey);
    const valueTerms: IntListsBuilder[] = [];
    for (const [name] of SEARCHED) valueTerms.push(yield* this.#termsOf(columns[name].values));

    const { vocabulary, ranks } = yield* sortedVocabulary(this.#dictionary.words);
    const titleTerms = yield* this.#titleTerms.finish(ranks);
    const metadata: Text[] = [{ field: 'title', terms: titleTerms }];
    for (const [at, [name, field]] of SEARCHED.entries()) {
      const valueLists = yield* (valueTerms[at] ?? new IntListsBuilder()).finish(ranks);
      metadata.push({ field, terms: valueLists, rowsByBook: columns[name].rows });
    }
    metadata.push(...(yield* this.#aliases.finish(this.#titles.length, ranks)));
    const keywords = yield* this.#keywords.finish(ranks);
    const segment: Segment = {
      all: upTo(this.#titles.length),
      titles: this.#titles,
      titleTerms,
      mainTitleLengths: new Uint8Array(this.#mainTitleLengths.values),
      keywords,
      isbns: yield* this.#isbns.finish(),
      columns,
      texts: [...metadata, { field: 'description', terms: keywords }],
      vocabulary,
      postings: yield* buildPostings(vocabulary, metadata, keywords),
      dates,
    };
    return { segment, initials, orders: yield* buildOrders(segment, this.#titleKeys) };
  }

  #noteSeriesLanguage({ series, languages }: SearchDocument): void {
    if (series && !this.#seriesLanguages.get(series.name)) {
      this.#seriesLanguages.set(series.name, languages[0]);
    }
  }

  *#termsOf(values: readonly string[]): Steps<IntListsBuilder> {
    const lists = new IntListsBuilder();
    yield* times(values.length, (at) =>
      lists.push(this.#dictionary.numbersOf(terms(values[at] ?? ''))),
    );
    return lists;
  }
}

function* finishColumns(
  builders: Record<ColumnName, ColumnBuilder>,
  seriesKey: (name: string) => string,
): Steps<Pick<Segment, 'columns'> & Pick<Built, 'initials'>> {
  const columns = {
    author: yield* builders.author.finish(surnameKey),
    series: yield* builders.series.finish(seriesKey),
    subject: yield* builders.subject.finish(sortKey),
    position: yield* builders.position.finish(numberKey),
    year: yield* builders.year.finish(numberKey),
    rating: yield* builders.rating.finish(numberKey),
    language: yield* builders.language.finish(sortKey),
    publisher: yield* builders.publisher.finish(sortKey),
    format: yield* builders.format.finish(sortKey),
    source: yield* builders.source.finish(sortKey),
    sourceFormat: yield* builders.sourceFormat.finish(sortKey),
    initial: yield* builders.initial.finish(sortKey),
  };
  return {
    columns,
    initials: {
      author: yield* initialsOf(columns.author),
      series: yield* initialsOf(columns.series),
      subject: yield* initialsOf(columns.subject),
    },
  };
}

function* sortedVocabulary(
  unsorted: readonly string[],
): Steps<{ vocabulary: Vocabulary; ranks: Int32Array }> {
  const order = yield* sortedPositions(unsorted);
  const vocabulary: string[] = [];
  yield* times(order.length, (at) => vocabulary.push(unsorted[order[at] ?? 0] ?? ''));
  return { vocabulary, ranks: ranksIn(order) };
}
