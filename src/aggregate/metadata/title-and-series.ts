import type { Entry, Series } from '../../opds/model.js';
import { languageTag } from '../../opds/values/language-tag.js';
import { numeralValue } from '../../search/text/numbering.js';
import { cleanText } from './clean-text.js';
import { isMereFolder, readServerTitle } from './server-titles.js';

export interface Titled {
  readonly title: string;
  readonly series?: Series;
  /** Further ones that the title names. */
  readonly otherSeries?: readonly Series[];
  /** As a file's name gives them. */
  readonly author?: string;
  readonly year?: number;
}

/** "(Dune Chronicles, #1)", "(Discworld #6; Witches #2)", "(Otori, Book One)", "(Dune, 1)". */
const BRACKETED =
  /^(.+) [([]([^()[\]#;]+?)(?: ?[,:]? #| ?[,:;]? (?:Book|Bk\.?|Band|Tome|Libro|No\.?) #?| ?[,;] (?:Vol\.?|Volume) |, (?=\d{1,3}[)\]]))(\d+(?:\.\d+)?|One|Two|Three|Four|Five|Six|Seven|Eight|Nine|Ten|[IVX]+)([-–]\d+)?(;[^()]*|,[^()]*)?[)\]]$/i;
/** A periodical has "(Vol. II, No. 3, March 1896)". */
const NO_SERIES = /^(?:part|book|no)\.?(?: \d+)?$|\bvol(?:ume)?\b\.?(?: [\dIVXLC]+)?$/i;
const FURTHER_SERIES = /[;,] ([^#;]+?),? #(\d+(?:\.\d+)?)/g;
const BOXED_SET = /\b(?:box(?:ed)? ?set|collection|omnibus|trilogy)\b/i;
const SET_OF_BOOKS = /\b(?:box(?:ed)? ?set|books \d+ ?[-–] ?\d+)\b/i;
const BOOK_OF = /^(.+) \(Book (\d+(?:\.\d+)?) (?:of|in) (\p{L}[^()]{5,})\)$/iu;
/** What a shop adds to sell the book, and a library to say that it isn't on paper. */
const PROMOTION =
  / ?[([](?:[^()[\]#]{0,60}\b(?:book club(?: #\d+)?|(?:prize|award|medal)[- ](?:winner|winning|finalist|for)|winner of|bestseller)\b[^()[\]#]{0,60}(?:\(\w+\))?|electronic resource|(?:mass market )?paperback|hardcover|kindle edition|nook book)[)\]]/gi;
const IN_LANGUAGE = / \((\w+) Edition\)/;
/** A library's "Emma / by Jane Austen", or the slash alone. */
const RESPONSIBILITY = / \/(?: (?:edited )?by .*)?$/;
/** A library's way to file a title: "Hobbit, The". */
const TRAILING_ARTICLE =
  /^([^:;]+), (?:([Tt]he|THE|An?|Der|Die|Das|Eine?|Les?|La|El|Los|Las|Il|Gli|Het)|(L['’]))($|[:;].*)/;
const EXTRA_ISSUE = /\b(?:annual|special|one-shot),?(?: issue)? #?0*(\d+)/i;

/** The title without what servers and shops add to it, and the series from wherever it stands. */
export function titleAndSeries(entry: Entry): Titled {
  const served = readServerTitle(oneLine(entry.title), entry);
  const plain = withoutAdditions(served.title, entry);
  const bracketed = fromBrackets(plain) ?? fromEarlierBrackets(plain);
  const title = (bracketed?.title ?? plain).replace(TRAILING_ARTICLE, articleFirst);
  const candidates = [
    entry.series && { name: cleanText(entry.series.name), position: entry.series.position },
    bracketed?.series,
    served.series,
  ];
  const [first, next] = candidates.filter((one) => one?.name && !isMereFolder(one, title, entry));
  const position = first?.position ?? (first?.name === next?.name ? next?.position : undefined);
  const inBrackets = bracketed?.series ? [bracketed.series, ...(bracketed.otherSeries ?? [])] : [];
  const others = inBrackets.filter(({ name }) => name !== first?.name);
  return {
    title,
    series: first && inReadingOrder({ name: first.name, position }, title),
    otherSeries: others.length > 0 ? others : undefined,
    author: served.author,
    year: served.year,
  };
}

function articleFirst(_: string, name: string, ...[article, elided, rest]: string[]): string {
  return `${elided ?? `${article} `}${name}${rest}`;
}

/** Neither "Annual #1" nor a boxed set is the first of its series. They follow the numbered books. */
function inReadingOrder(series: Series, title: string): Series {
  const number = EXTRA_ISSUE.exec(title)?.[1];
  const isExtra = Number(number) === series.position && !/annual|special/i.test(series.name);
  return isExtra || isSet(title, series.name) ? { name: series.name, position: undefined } : series;
}

/** Unless its whole series is of such sets, and counts them. */
function isSet(title: string, series: string): boolean {
  return SET_OF_BOOKS.test(title) && !BOXED_SET.test(series);
}

function withoutAdditions(title: string, { languages = [] }: Entry): string {
  if (!/[([/]/.test(title)) return title;
  // Unless the entry says so too, "(German Edition)" is all that tells it from the original.
  const isStated = (name: string): boolean =>
    languages.some((tag) => languageTag(tag)?.split('-')[0] === (languageTag(name) ?? name));
  const plain = title
    .replace(IN_LANGUAGE, (phrase, name: string) => (isStated(name) ? '' : phrase))
    .replace(PROMOTION, '')
    .replace(RESPONSIBILITY, '');
  return plain.trim() || title;
}

/** Project Gutenberg starts a subtitle with a line break or with the MARC code `$b`. */
function oneLine(title: string): string {
  const text = title.trim();
  if (!/[\n$]/.test(text)) return cleanText(text);
  const lines = text.split(/\n|\$b /i, 20).map((line) => cleanText(line).replace(/ [:;]$/, ''));
  return cleanText(
    lines
      .filter(Boolean)
      .map((line, at, all) =>
        at === all.length - 1 || /[:;,.!?—-]$/.test(line) ? line : `${line}:`,
      )
      .join(' '),
  );
}

function fromBrackets(text: string): Titled | undefined {
  if (!/[)\]]$/.test(text)) return undefined;
  const [, title, name, position, range, remark = ''] = BRACKETED.exec(text) ?? [];
  if (title && name && !NO_SERIES.test(name)) {
    return {
      title: title.replace(/:$/, '') + extentOf(title, range && position + range, remark),
      series: seriesOf(name, range ? undefined : position),
      otherSeries: remark ? furtherSeries(remark) : [],
    };
  }
  const [, book, number, series] = BOOK_OF.exec(text) ?? [];
  return book && series ? { title: book, series: seriesOf(series, number) } : undefined;
}

/** It stays in the title, so that a boxed set or half a book can't pass for one whole book. */
function extentOf(title: string, range: string | undefined, remark: string): string {
  const span = range && !BOXED_SET.test(title) ? ` (#${range})` : '';
  return /^, part/i.test(remark) ? `${span} (${remark.slice(1).trim()})` : span;
}

function furtherSeries(remark: string): Series[] {
  return Array.from(remark.matchAll(FURTHER_SERIES), ([, name = '', at]) => seriesOf(name, at));
}

/** "Still Life (Gamache #1) (Large Print)". */
function fromEarlierBrackets(text: string): Titled | undefined {
  const end = text.lastIndexOf(') (') + 1;
  const titled = end > 0 ? fromBrackets(text.slice(0, end)) : undefined;
  return titled && { ...titled, title: titled.title + text.slice(end) };
}

function seriesOf(name: string, position?: string): Series {
  return {
    name: name.replace(/ Series$/, ''),
    position: position ? numeralValue(position.toLowerCase()) : undefined,
  };
}
