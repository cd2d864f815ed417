import type { SearchDocument } from '../search-index.js';

/** That a source has a book in a format. The index keeps it as one value, such as `home/epub`. */
export interface SourceFormat {
  readonly source: string;
  readonly format: string;
}

export function sourceFormatsOf({
  sources,
  formats,
  sourceFormats = [],
}: SearchDocument): readonly string[] {
  const values = [...sourceFormats];
  const known = sourceFormats.map((pair) => readSourceFormat(pair).source);
  for (const source of sources) {
    if (!known.includes(source)) for (const format of formats) values.push(`${source}/${format}`);
  }
  return values;
}

export function readSourceFormat(value: string): SourceFormat {
  const slash = value.lastIndexOf('/');
  return { source: value.slice(0, slash), format: value.slice(slash + 1) };
}
