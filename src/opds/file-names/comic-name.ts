import type { Series } from '../model.js';
import { DASH, isClearlyName, withoutAuthor } from './author-side.js';
import type { NamedFile } from './named-file.js';
import { comicNumbering } from './numbering.js';
import { withoutComicTags } from './release-tags.js';
import { seriesOfFolders, yearOfRun } from './series-folder.js';
import { mentions, titleInSeries } from './title-in-series.js';

/** A place in a reading order, before a name with a number of its own: "003 - Batman #404". */
const READING_ORDER = /^0\d+(?:\.| -) (?=\D.* (?:#|0)\d)/;

/** The title keeps the series and the number, since most comics have no other. */
export function readComicName(name: string, folders: readonly string[], lean: number): NamedFile {
  const { text: whole, year } = withoutComicTags(name);
  const text = whole.replace(READING_ORDER, '');
  const numbering = comicNumbering(text);
  const folder = seriesOfFolders(folders);
  if (!numbering) return { ...unnumbered(text, folder, folders, lean), year };

  const { before, position, after, isMarked } = numbering;
  if (before) {
    const isFolders = folder && mentions(folder.name, before) && mentions(before, folder.name);
    const afterSeries = name.slice(before.length).match(/^ \([^()]*\)(?= [#\dv])/i)?.[0] ?? '';
    const since =
      numbering.since ?? yearOfRun(afterSeries) ?? (isFolders ? folder.since : undefined);
    return { title: text, series: { name: before, position, since }, year };
  }
  const series = folder && { ...folder, position };
  const title = series && !isMarked && after ? after : titleInSeries(text, series, true);
  return { title, series, year };
}

/** Its folder may be that of a publisher or an artist, unless the name repeats it. */
function unnumbered(
  text: string,
  folder: Series | undefined,
  folders: readonly string[],
  lean: number,
): NamedFile {
  const parts = text.split(DASH);
  // "Batman - Year One" names no author.
  const { author, rest } = parts.some(isClearlyName)
    ? withoutAuthor(parts, folders, lean)
    : { author: undefined, rest: parts };
  const title = rest.join(' - ');
  const isOfFolder = folder && mentions(title, folder.name) && !mentions(folder.name, title);
  return { title, author, series: isOfFolder ? folder : undefined };
}
