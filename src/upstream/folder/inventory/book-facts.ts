import { isComicFormat } from '../../../opds/file-formats.js';
import { readFileName } from '../../../opds/file-names/read-file-name.js';
import { mentions, titleInSeries } from '../../../opds/file-names/title-in-series.js';
import type { Series } from '../../../opds/model.js';
import { compact } from '../../../opds/values/field-values.js';
import { bookName } from '../disk/file-names.js';
import { nameOf, parentOf, type RawPath, shown } from '../disk/raw-path.js';
import type { Facts } from '../formats/contents.js';
import type { Book } from './book.js';
import { statedFacts } from './stated-facts.js';

type Titled = Facts & { readonly title: string };

/** The file's name and folder fill in for what isn't stated, unless Calibre has left that out. */
export function factsOfBook(book: Book): Titled {
  const stated = statedFacts(book);
  if (book.metadata?.calibre) return { title: 'Unknown', ...stated };
  const [{ path, flaw }] = book.files;
  // Under a book's own title and author, a broken file would take the place of a sound copy.
  if (!stated.title && flaw && flaw.kind !== 'unsupported') {
    return { title: shown(bookName(nameOf(path))?.stem ?? '') };
  }
  const isComic = isComicBook(book);
  const facts = { ...fromName(path, stated, isComic), ...stated };
  const series = book.namesRun ? withRun(facts.series) : facts.series;
  const title =
    stated.title ?? (stated.series && series ? untitled(facts.title, series) : facts.title);
  return { ...facts, ...compact({ series }), title: titleInSeries(title, series, isComic) };
}

export function isComicBook({ files }: Book): boolean {
  return isComicFormat(bookName(nameOf(files[0].path))?.format.name ?? '');
}

function fromName(path: RawPath, stated: Facts, isComic: boolean): Titled {
  const { title, authors, series } = stated;
  const mayLackSeries = !series && (isComic || /\d/.test(nameOf(path)));
  if (title && authors && !mayLackSeries) return { title };
  const named = factsInName(path, authors?.[0]?.name);
  if (!title) return named;
  // A name that has another title in it may have been misread altogether.
  const agrees = title.toLowerCase() === named.title.toLowerCase();
  if (agrees && !authors) return named;
  return compact({ title, series: agrees || isComic ? named.series : undefined });
}

function factsInName(path: RawPath, statedAuthor = ''): Titled {
  const { stem = '', format } = bookName(nameOf(path)) ?? {};
  const folders = shown(parentOf(path)).split('/');
  const { title, author, series, year } = readFileName(
    `${shown(stem)}.${format?.extension}`,
    folders,
  );
  return compact({
    title,
    authors: author ? [{ name: author }] : undefined,
    // Numbered files also lie in the folder of their author.
    series: series && !mentions(statedAuthor, series.name) ? compact(series) : undefined,
    issued: year?.toString(),
  });
}

/** For a file that states its series and no title. A name of one word is mostly a scanner's. */
function untitled(fromName: string, { name, position }: Series): string {
  if (mentions(fromName, name)) return fromName;
  if (position === undefined) return `${name} - ${fromName}`;
  const numbered = `${name} #${position}`;
  const isOwnName = fromName.includes(' ') && !/\d/.test(fromName);
  return isOwnName ? `${numbered} - ${fromName}` : numbered;
}

function withRun(series: Series | undefined): Series | undefined {
  return series && { ...series, name: `${series.name} (${series.since})` };
}
