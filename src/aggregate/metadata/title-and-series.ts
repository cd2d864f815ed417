import type { Entry } from '../../opds/model.js';
import { cleanText } from './clean-text.js';
import type { Metadata } from './metadata.js';

type Titled = Pick<Metadata, 'title' | 'series'>;

const KAVITA_BOOKMARK = /^[^:]{1,40}: [⭘◔◑◕⬤] |^Continue Reading from: /;
const KAVITA_PROGRESS = /^[⭘◔◑◕⬤] ?/;
const KAVITA_FILE = /\/series\/\d+\/volume\/\d+\/chapter\/\d+\/download\//;
const KOMGA_FILE = /\/opds\/v1\.2\/books\/\w+\/file\/([^/?]+)/;

/** "Dune (Dune Chronicles, #1)", "(Discworld #6; Witches #2)", "(Red Rising Book 2)". */
const BRACKETED =
  /^(.+) [([]([^()[\]#;]+?)(?:,? #|,? Book )(\d+(?:\.\d+)?)([-–]\d+)?(;[^()]*|,[^()]*)?[)\]]$/i;
const BOXED_SET = /\b(?:box(?:ed)? ?set|collection|omnibus|trilogy)\b/i;
const BOOK_OF = /^(.+) \(Book (\d+(?:\.\d+)?) (?:of|in) (\p{L}[^()]{5,})\)$/iu;
/** A library's way to file a title: "Hobbit, The". */
const TRAILING_ARTICLE = /^([^:;]+), ([Tt]he|THE|An?|Der|Die|Das|Les?|La|El|Los|Las|Il)($|[:;].*)/;

/** Kavita lists the chapter in progress a second time, under a title that says so. */
export function isBookmark(entry: Entry): boolean {
  return KAVITA_BOOKMARK.test(entry.title);
}

/** The title without what servers and shops add to it, and the series from wherever it stands. */
export function titleAndSeries(entry: Entry): Titled {
  const stated = entry.series && { ...entry.series, name: cleanText(entry.series.name) };
  const text = oneLine(entry.title).replace(KAVITA_BOOKMARK, '').replace(KAVITA_PROGRESS, '');
  const served = fromKavita(text, entry) ?? fromKomga(text, entry);
  const bracketed = fromBrackets(served?.title ?? text);
  const title = (bracketed ?? served)?.title ?? text;
  const implied = bracketed?.series ?? served?.series;
  const name = stated?.name || implied?.name;
  const position = stated?.position ?? (name === implied?.name ? implied?.position : undefined);
  return {
    title: title.replace(TRAILING_ARTICLE, '$2 $1$3'),
    series: name ? { name, position } : undefined,
  };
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
  if (title && name && !/^(?:vol|volume|part|book|no)\.?(?: \d+)?$/i.test(name)) {
    // A boxed set or half a book must not pass for the book at that position.
    const part = /^, part/i.test(remark) ? ` (${remark.slice(1).trim()})` : '';
    const span = range && !BOXED_SET.test(title) ? ` (#${position}${range})` : '';
    return { title: title + span + part, series: { name, position: Number(position) } };
  }
  const [, book, number, series] = BOOK_OF.exec(text) ?? [];
  return book && series
    ? { title: book, series: { name: series, position: Number(number) } }
    : undefined;
}

/** "Series - Title", where the title may be no more than "Issue #147". */
function fromKavita(text: string, entry: Entry): Titled | undefined {
  if (!text.includes(' - ') || !entry.links.some((link) => KAVITA_FILE.test(link.href))) {
    return undefined;
  }
  const [, name, rest] = /^(.+) - (\1.*)$/.exec(text) ?? /^(.+?) - (.+)$/.exec(text) ?? [];
  if (!name || !rest) return undefined;
  const [numbering, number] = /(?:Volume|Issue|Chapter|Book) #?(\d+(?:\.\d+)?)$/.exec(rest) ?? [];
  const title = rest.startsWith(name) || !/\d/.test(rest) ? rest : text;
  return { title, series: { name, position: numbering ? Number(number) : undefined } };
}

/** Komga's lists of latest books have "Series 3: Title". */
function fromKomga(text: string, entry: Entry): Titled | undefined {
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
