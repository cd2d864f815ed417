import type { Series } from '../model.js';
import { DASH, isClearlyName, nameLikelihood, withoutAuthor } from './author-side.js';
import type { NamedFile } from './named-file.js';
import { markedNumbering } from './numbering.js';
import { withoutBookTags } from './release-tags.js';
import { seriesOfFolders } from './series-folder.js';
import { mentions, titleInSeries } from './title-in-series.js';

/** "Title -- Author -- Publisher, 1999 -- ISBN -- hash -- Site". */
const FIELDS = / -- /;
/** "Discworld 04", "[Discworld #4]" and "Discworld, Book 4", as one part between dashes. */
const SERIES_PART =
  /^[[(]?([^\d()[\]][^()[\]]*?),? (#|(?:book|vol(?:ume)?|band|tome)\.? ?)?(\d{1,3}(?:\.\d+)?)[\])]?$/i;
/** Such a part without its dashes. Round brackets after a title are read with any other title. */
const BRACKETED_SERIES =
  /(?: - | |^)(\[\D[^[\]]* #?\d{1,3}(?:\.\d+)?\]|(?<=^| - )\(\D[^()]* #?\d{1,3}\))(?: - | |$)/;
/** "01 Title", "1. Title" and "1 - Title", but not "20 Years After" or "1984 - George Orwell". */
const NUMBER_FIRST = /^(0\d{1,2}(?:\.\d)?(?= )|\d{1,3}(?:\.\d)?(?=[.)] | - ))(?:[.)]| -)? (.+)$/;
const NUMBER_PART = /^(?:#|book )?(\d{1,3}(?:\.\d+)?)$/i;
/** These sites put the author in the last bracket. */
const CREDITS_LAST = /z-?lib| -- .* -- /i;
const LAST_BRACKET = /^(.+) \(([^()]+)\)$/;
/** Of `nameLikelihood`: as much as a known given name shows. */
const LIKELY_NAME = 3;

/** Reads "Author - Title", Calibre's "Title - Author", and both with a series. */
export function readBookName(name: string, folders: readonly string[], lean: number): NamedFile {
  const { text, year } = withoutBookTags(withoutFields(name));
  const [, digits, unnumbered = ''] = NUMBER_FIRST.exec(text) ?? [];
  // "300 - Frank Miller" has no other title.
  const isNumbered = digits && (/^0/.test(digits) || !isOnlyName(unnumbered));
  const { series, parts } = withoutSeries(isNumbered ? unnumbered : text);
  const { author, title } = titleAndAuthor(parts, folders, lean, CREDITS_LAST.test(name));
  const named =
    series ??
    (isNumbered ? inFolder(Number(digits), folders, author) : inTitle(title, folders, author));
  return {
    title: titleInSeries(title, named, false),
    author: author ?? folders.find((folder) => isAuthorFolder(folder, title, named)),
    series: named,
    year,
  };
}

function isAuthorFolder(folder: string, title: string, series: Series | undefined): boolean {
  return folder !== series?.name && !mentions(title, folder) && isClearlyName(folder);
}

function withoutFields(name: string): string {
  const [title = '', author = '', ...more] = name.split(FIELDS);
  if (more.length === 0) return name.replace(FIELDS, ' - ');
  return nameLikelihood(author, []) >= 0 ? `${title} (${author})` : title;
}

function isOnlyName(text: string): boolean {
  return !DASH.test(text) && isClearlyName(text);
}

/** Takes out the part that is a series with its number, or the two parts that are. */
function withoutSeries(text: string): { series?: Series; parts: readonly string[] } {
  const parts = text
    .split(DASH)
    .join(' - ')
    .replace(BRACKETED_SERIES, ' - $1 - ')
    .split(DASH)
    .filter(Boolean);
  for (const [at, part] of parts.entries()) {
    if (at === parts.length - 1 && !(at > 0 && part.startsWith('['))) break;
    const [number, name] = [NUMBER_PART.exec(part)?.[1], parts[at - 1]];
    if (number && name && (at > 1 || parts.length > 3 || !isClearlyName(name))) {
      return { series: { name, position: Number(number) }, parts: parts.toSpliced(at - 1, 2) };
    }
    const series = seriesInPart(part, parts.toSpliced(at, 1));
    if (series) return { series, parts: parts.toSpliced(at, 1) };
  }
  return { parts };
}

/** "Fahrenheit 451 - Ray Bradbury" has none, and "Dune 02 - Frank Herbert" no other title. */
function seriesInPart(part: string, others: readonly string[]): Series | undefined {
  const [, name, mark, digits = ''] = SERIES_PART.exec(part) ?? [];
  if (!name || /^(?:book|vol(?:ume)?\.?|part|chapter)$/i.test(name)) return undefined;
  const isPlain = mark !== undefined || /^[[(]/.test(part) || digits.startsWith('0');
  const [other = ''] = others;
  const isTitle = isPlain
    ? !isClearlyName(other)
    : digits.length < 3 && nameLikelihood(other, []) < 0;
  const isSeries = others.length > 1 || isTitle;
  return isSeries ? { name, position: Number(digits) } : undefined;
}

function titleAndAuthor(
  parts: readonly string[],
  folders: readonly string[],
  lean: number,
  creditsLast: boolean,
): { title: string; author?: string } {
  const whole = parts.join(' - ');
  const [, before = '', bracketed = ''] = LAST_BRACKET.exec(whole) ?? [];
  const least = creditsLast || /^\S+, /.test(bracketed) ? 0 : LIKELY_NAME;
  if (nameLikelihood(bracketed, folders) >= least && !parts.slice(0, -1).some(isClearlyName)) {
    return { title: withoutImprint(before), author: bracketed.replace(/ etc\.$/, '') };
  }
  const { author, rest } = withoutAuthor(parts, folders, lean);
  return { title: rest.join(' - '), author };
}

/** Download sites write "Title (Imprint) (Author)". A numbered series there is read later. */
function withoutImprint(title: string): string {
  return title.replace(/(?<=\S) \([^()\d]+(?:\([^()]*\))?\)$/, '');
}

/** "Dracula Vol 1", or only "Vol 1" in a folder "Dracula". */
function inTitle(title: string, folders: readonly string[], author?: string): Series | undefined {
  const { before, position, after } = markedNumbering(title) ?? {};
  if (position === undefined || /[([]/.test(title)) return undefined;
  if (!before) return inFolder(position, folders, author);
  // "Symphony No. 5" and "The C4 Model" are titles.
  const isVolume = /^\W*(?:vol|book|tome|band|#|v\d\d|том|[第제\d])/iu.test(
    title.slice(before.length),
  );
  return isVolume && !/^\p{Ll}/u.test(after ?? '') ? { name: before, position } : undefined;
}

function inFolder(position: number, folders: readonly string[], author = ''): Series | undefined {
  const name = seriesOfFolders(folders)?.name;
  return name && !mentions(author, name) ? { name, position } : undefined;
}
