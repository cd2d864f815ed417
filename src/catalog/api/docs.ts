import type { Hit } from '../../aggregate/library/library.js';
import type { Catalog } from '../catalog.js';
import { columnsOf, copiesOf } from '../files/copies.js';
import { liveKeyOf } from '../live-keys.js';
import type { SearchOutcome } from '../searcher.js';
import type { ApiRequest } from './common-request.js';

export type Doc = Readonly<Record<string, string | number | readonly string[] | undefined>>;

export async function resultOf(
  catalog: Catalog,
  { search, fields = ['*'] }: ApiRequest,
  outcome: SearchOutcome,
): Promise<object> {
  const columns = fields.includes('columns') ? await columnsOfHits(catalog, outcome.hits) : [];
  return {
    numFound: outcome.total,
    start: search.offset,
    numFoundExact: !outcome.hasMore,
    docs: outcome.hits.map((hit, at) =>
      Object.assign(chosenFields(docOf(hit), fields), { columns: columns[at] }),
    ),
  };
}

/** Custom columns are not in the index, so they cost a read of the store and must be asked for. */
async function columnsOfHits(catalog: Catalog, hits: readonly Hit[]): Promise<object[]> {
  const stored = await copiesOf(
    catalog,
    hits.map(({ book }) => book),
  );
  return hits.map(({ live }, at) => {
    const columns = columnsOf([...(stored[at] ?? []), ...live]) ?? [];
    return Object.fromEntries(columns.map(({ name, value }) => [name, value]));
  });
}

export function docOf({ metadata, book, live, score }: Hit): Doc {
  return {
    key: book?.id ?? liveKeyOf(live),
    title: metadata.title,
    author_name: metadata.authors,
    language: metadata.languages,
    isbn: metadata.isbns,
    subject: metadata.subjects,
    publisher: metadata.publisher ? [metadata.publisher] : [],
    series: metadata.series?.name,
    series_position: metadata.series?.position,
    first_publish_year: metadata.year,
    rating: metadata.rating,
    format: metadata.formats,
    source: [...new Set([...(book?.sources ?? []), ...live.map(({ slug }) => slug)])],
    score,
  };
}

export function missingOf({ missing }: SearchOutcome): object[] | undefined {
  return missing.length > 0
    ? missing.map(({ slug, ...rest }) => ({ source: slug, ...rest }))
    : undefined;
}

/** Solr's `fl` has names, patterns such as `series*`, and new names as in `name:title`. */
function chosenFields(doc: Doc, asked: readonly string[]): Doc {
  const named = Object.entries(doc).filter(([name]) => asked.some((item) => names(item, name)));
  const renamed = asked.flatMap((item) => {
    const [, alias, name = ''] = /^(\w+):(\w+)$/.exec(item) ?? [];
    return alias && Object.hasOwn(doc, name) ? [[alias, doc[name]] as const] : [];
  });
  return Object.fromEntries([...named, ...renamed]);
}

export function names(pattern: string, field: string): boolean {
  const [start = '', end] = pattern.split('*', 2);
  if (end === undefined || field === 'score') return pattern === field;
  return field.startsWith(start) && field.endsWith(end);
}
