import type { Series } from '../model.js';
import { markedNumbering } from './numbering.js';
import { withoutComicTags, withSpaces } from './release-tags.js';

/** Folders in which unrelated files pile up. */
const HEAP =
  /download|télécharg|descarga|загрузки|unsorted|incoming|^(?:new|untitled) folder|^(?:(?:my|all|new|old|other|misc|digital) )?(?:e-?books?|comics?|comic books|mangas?|manhwa|manhua|webtoons?|graphic novels|novels|light novels|one-?shots?|bd|bücher|livres|libros|книги|library|calibre library|(?:non-?)?fiction|series|scans|files?|documents|desktop|media|data|shared?|public|home|inbox|imports?|torrents?|complete(?:d)?|done|backups?|archives?|te?mp|stuff|misc\w*|various|others?|new|(?:un|to[- ]?)?read|reading|to[- ]?sort|opds|get|epub|pdf|cb[zr]|kindle|kobo)(?: \d+)?$|^.?$|^[\d .-]+$/i;
/** They divide a series, and don't name it. */
const DIVISION = /^(?:specials?|extras?|annuals?|chapters|volumes|issues|omake)$/i;
const RUN = /\(((?:19|20)\d\d)(?:[-–]\d{0,4} ?)?\)/;

/** The series that the innermost of these folders names, or the one that it is a volume of. */
export function seriesOfFolders(folders: readonly string[]): Series | undefined {
  for (const folder of folders.toReversed()) {
    const spaced = withSpaces(folder);
    const { text } = withoutComicTags(spaced);
    const numbering = markedNumbering(text);
    const name = numbering?.before ?? text;
    if ((numbering && !name) || DIVISION.test(name)) continue;
    return HEAP.test(name) ? undefined : { name, since: yearOfRun(spaced) };
  }
  return undefined;
}

/** In "Batman (2016)", where it follows the series and not a number. */
export function yearOfRun(name: string): number | undefined {
  const year = RUN.exec(name)?.[1];
  return year ? Number(year) : undefined;
}
