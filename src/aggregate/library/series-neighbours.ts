import { fold } from '../../search/text/analyzer.js';
import { personKey } from '../../search/text/person-name.js';
import type { Metadata } from '../metadata/metadata.js';
import type { Book, Library } from './library.js';

/** The nearest book of a series in one direction. */
export interface Neighbour {
  readonly book: Book;
  /** The numbers between the two, which the library lacks. */
  readonly gap?: { readonly from: number; readonly to: number };
}

export interface SeriesNeighbours {
  readonly previous?: Neighbour;
  readonly next?: Neighbour;
}

const LONGEST_SERIES = 3000;
const COMIC_FORMAT = /^cb[zr7t]$/;

/** `isWanted` passes over books, such as those already read, without making a gap of them. */
export function seriesNeighbours(
  library: Library,
  of: Metadata,
  isWanted: (book: Book) => boolean = () => true,
): SeriesNeighbours {
  const own = of.series?.position;
  if (!of.series || own === undefined) return {};
  const request = { filters: { series: of.series.name }, sort: [{ by: 'series' }] } as const;
  const books = library
    .find({ ...request, offset: 0, limit: LONGEST_SERIES })
    .hits.flatMap(({ book }) => book ?? [])
    .filter((book) => book.series?.position !== undefined && haveSameMakers(book, of));

  const nearest = (inOrder: readonly Book[]): Neighbour | undefined => {
    const first = inOrder.find(isWanted);
    if (!first) return undefined;
    const position = positionOf(first);
    const editions = inOrder.filter((book) => positionOf(book) === position && isWanted(book));
    const book = editions.find(({ languages }) => languages[0] === of.languages[0]) ?? first;
    const before = inOrder[inOrder.findIndex((one) => positionOf(one) === position) - 1];
    return { book, gap: gapBetween(before ? positionOf(before) : own, position) };
  };
  return {
    previous: nearest(books.filter((book) => positionOf(book) < own).reverse()),
    next: nearest(books.filter((book) => positionOf(book) > own)),
  };
}

/** Why a neighbour is suggested after the book of this title. */
export function sequelReason({ book, gap }: Neighbour, after: string): string {
  const reason = `in ${book.series?.name}, after ${after}`;
  return gap ? `Later ${reason}. ${gapInWords(gap)}` : `Next ${reason}`;
}

export function gapInWords({ from, to }: NonNullable<Neighbour['gap']>): string {
  const numbers = from === to ? `Book ${from} is` : `Books ${from} to ${to} are`;
  return `${numbers} not in the library`;
}

/** Many series share a name, so they must share an author too. A comic's writers come and go. */
export function isSameSeries(one: Metadata, other: Metadata): boolean {
  return isSameName(one.series?.name, other.series?.name) && haveSameMakers(one, other);
}

function haveSameMakers(one: Metadata, other: Metadata): boolean {
  if (one.authors.length === 0 || other.authors.length === 0) return true;
  const authors = new Set(one.authors.map(personKey));
  if (other.authors.some((author) => authors.has(personKey(author)))) return true;
  return isComic(one) && isComic(other) && isSameName(one.publisher, other.publisher);
}

function isSameName(one: string | undefined, other: string | undefined): boolean {
  return one !== undefined && other !== undefined && fold(one) === fold(other);
}

function isComic({ formats }: Metadata): boolean {
  return formats.some((format) => COMIC_FORMAT.test(format));
}

/** Of whole numbers only: a story numbered 2.5 is never missed. */
function gapBetween(one: number, other: number): Neighbour['gap'] {
  const from = Math.floor(Math.min(one, other)) + 1;
  const to = Math.ceil(Math.max(one, other)) - 1;
  return from <= to ? { from, to } : undefined;
}

function positionOf({ series }: Book): number {
  return series?.position ?? 0;
}
