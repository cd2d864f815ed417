import { FILE_FORMATS, isComicFormat } from '../../opds/file-formats.js';
import type { Entry } from '../../opds/model.js';
import { authorNames } from '../metadata/author-names.js';
import type { Metadata } from '../metadata/metadata.js';
import { isFromKomga } from '../metadata/server-titles.js';
import { type Alias, aliasesOf } from './aliases.js';
import { identifiersOf } from './identifiers.js';
import { nameKey } from './name-key.js';
import { type SeriesKey, seriesKey } from './series-key.js';
import { type TitleKey, titleKey } from './title-key.js';
import { traitValue } from './traits.js';
import { workKey } from './work-key.js';

/** What the merge rules know of a copy. It is all numbers, so that a million fit in memory. */
export interface Likeness {
  /** Of the title and the first author's surname; 0 where those don't name one book. */
  readonly work: number;
  readonly aliases: readonly Alias[];
  readonly identifiers: readonly number[];
  /** Laid out as `Trait` says. */
  readonly traits: ArrayLike<number>;
}

const FORMAT_BITS = new Map(FILE_FORMATS.map(({ name }, at) => [name, 1 << Math.min(at, 31)]));

export function likenessOf(entry: Entry, metadata: Metadata): Likeness {
  const { languages, formats } = metadata;
  const title = titleKey(metadata.title);
  const author = nameKey(metadata.authors[0] ?? '');
  const series = seriesKey(metadata.series?.name ?? '');
  const position = tellingPosition(entry, metadata, title);
  const isComic = formats.some(isComicFormat);
  const subtitle = title.subtitle || (entry.subtitle ? titleKey(entry.subtitle).key : '');
  const work = workKey(title, author, position && series.key);
  return {
    work,
    aliases: work ? aliasesOf(metadata, title, isComic) : [],
    identifiers: identifiersOf(entry, metadata.isbns),
    traits: [
      formats.reduce((bits, format) => bits | (FORMAT_BITS.get(format) ?? 0), 0),
      ...[
        title.key,
        title.volume,
        title.article,
        subtitle,
        position,
        languages.length > 1 ? languages.toSorted().join() : (languages[0] ?? ''),
        author.initial,
        author.given,
        author.middleInitial,
        author.generation,
        translator(entry),
        title.remark,
        ...seriesTraits(entry, series, title, isComic),
      ].map(traitValue),
    ],
  };
}

function seriesTraits(
  entry: Entry,
  series: SeriesKey,
  title: TitleKey,
  isComic: boolean,
): string[] {
  const namesSeries = series.key === title.key || series.wholeKey === title.key;
  return [
    // Novels stand in several series, and shops spell those freely. A comic has one.
    isComic ? series.key : '',
    isComic ? String(entry.series?.since ?? series.year) : '',
    namesSeries ? '' : series.firstWord,
    namesSeries || title.subtitle ? 'closed' : '',
    isComic || series.isOfComics ? 'drawn' : '',
  ];
}

/** Komga only counts the files of a folder, which tells nothing unless they share their title. */
function tellingPosition(entry: Entry, { series }: Metadata, title: TitleKey): string {
  if (series?.position === undefined) return '';
  const isCount =
    isFromKomga(entry) && !title.generic && !titleKey(series.name).key.startsWith(title.key);
  return isCount ? '' : String(series.position);
}

function translator(entry: Entry): string {
  const name = entry.contributors?.find(({ role }) => role === 'translator')?.name;
  return name ? nameKey(authorNames(name)[0] ?? '').surname : '';
}
