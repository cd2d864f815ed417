// Some servers work the series, or a whole file name, into an entry's title.
import type { NamedFile } from '../../opds/file-names/named-file.js';
import type { Entry, Series } from '../../opds/model.js';
import { terms } from '../../search/text/analyzer.js';
import { withDecimalHalves } from '../../search/text/numbering.js';
import { fromFileName } from './file-titles.js';

const KAVITA_BOOKMARK = /^[^:]{1,40}: [⭘◔◑◕⬤] |^Continue Reading from: /;
const KAVITA_PROGRESS = /^[⭘◔◑◕⬤] ?/;
const KAVITA_FILE = /\/series\/\d+\/volume\/\d+\/chapter\/\d+\/download\//;
/** The volume before the chapter, whose numbers may start again in each. */
const KAVITA_NUMBERS = [
  /Volume (\d+(?:\.\d+)?)(?:$|,? )/,
  /(?:Issue|Chapter|Book) #?(-?\d+(?:\.\d+)?)(?:\.?[A-Z]{1,3})?$/,
];
const KOMGA_FILE = /\/opds\/v(?:1\.2|2)\/books\/\w+\/file(?:\/([^/?]+)|$|\?)/;
const COMIC = /comicbook|x-cb[zr7t]|\.cb[zr7t]$/i;

/** Kavita lists the chapter in progress a second time, under a title that says so. */
export function isBookmark(entry: Entry): boolean {
  return KAVITA_BOOKMARK.test(entry.title);
}

/** What the title says, without what its server has added. */
export function readServerTitle(title: string, entry: Entry): NamedFile {
  const text = title.replace(KAVITA_BOOKMARK, '').replace(KAVITA_PROGRESS, '');
  return (
    fromKavita(text, entry) ??
    fromKomga(text, entry) ??
    fromFileName(text, entry) ?? { title: text }
  );
}

/** In Komga a series is a folder, and a book's number is its place among the files there. */
export function isFromKomga(entry: Entry): boolean {
  return entry.links.some((link) => KOMGA_FILE.test(link.href));
}

/** Whether Komga's series is only the folder of the book or its author, such as "Mort (17)". */
export function isMereFolder({ name, position }: Series, title: string, entry: Entry): boolean {
  if (!isFromKomga(entry)) return false;
  if (entry.links.some(({ type = '', href }) => COMIC.test(type) || COMIC.test(href))) return false;
  const [, folder = name, calibreId] = /^(.+) \((\d+)\)$/.exec(name) ?? [];
  const words = (text: string): string => terms(text).sort().join(' ');
  if (entry.authors?.some((author) => words(author.name) === words(folder))) return true;
  // Calibre shortens the title to name the folder.
  const [start, whole] = [terms(folder).join(''), terms(title).join('')];
  if (!calibreId) return position === 1 && start === whole;
  return whole.startsWith(start) && !/^(?:vol|volume|book)?\d/.test(whole.slice(start.length));
}

/** "Series - Title", where the title may be no more than "Issue #147". */
function fromKavita(text: string, entry: Entry): NamedFile | undefined {
  if (!text.includes(' - ') || !entry.links.some((link) => KAVITA_FILE.test(link.href))) {
    return undefined;
  }
  const [, name, rest] = /^(.+) - (\1.*)$/.exec(text) ?? /^(.+?) - (.+)$/.exec(text) ?? [];
  if (!name || !rest) return undefined;
  const decimal = withDecimalHalves(rest);
  const number = KAVITA_NUMBERS.map((pattern) => pattern.exec(decimal)?.[1]).find(Boolean);
  const title = rest.startsWith(name) || !/\d/.test(decimal) ? rest : text;
  return { title, series: { name, position: number ? Number(number) : undefined } };
}

/** Komga's lists of latest books have "Series 3: Title". */
function fromKomga(text: string, entry: Entry): NamedFile | undefined {
  if (!text.includes(': ')) return undefined;
  const file = entry.links.map((link) => KOMGA_FILE.exec(link.href)?.[1]).find(Boolean);
  const [, name, position, title] = (file && /^(.+?) (\d+(?:\.\d+)?): (.+)$/.exec(text)) || [];
  if (!file || !name || !title) return undefined;
  // Its other lists have the bare title, as "Fahrenheit 451: A Novel", and so has the file.
  const bare = !title.startsWith(name) && letters(file).includes(letters(name + position + title));
  return bare ? undefined : { title, series: { name, position: Number(position) } };
}

function letters(text: string): string {
  return text.replace(/%[\dA-F]{2}|[^a-z\d]/gi, '').toLowerCase();
}
