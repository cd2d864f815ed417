import { FILE_FORMATS, type FileFormat, formatOfName } from '../../../opds/file-formats.js';

const LITTER =
  /^(\.|~\$|(@eaDir|#recycle|#snapshot|@Recycle|@Recently-Snapshot|\$RECYCLE\.BIN|__MACOSX|lost\+found|System Volume Information|Network Trash Folder)$)/i;
/** Release notes and licences, and the settings that KOReader keeps beside each book. */
const NO_BOOK = /^(read_?me|licen[cs]e|copying|file_id)\.(txt|html)$|\.sdr$/i;

/** A file of these formats is rarely a whole book, unless Calibre has filed it as one. */
const RARELY_BOOKS = new Set(['zip', 'rar', 'mp3', 'xhtml', 'acsm', 'lcpl']);
const OTHER_ENDINGS: Readonly<Record<string, string>> = {
  kepub: 'kepub.epub',
  fbz: 'fb2.zip',
  prc: 'mobi',
  djv: 'djvu',
  htm: 'html',
};

/** What systems leave behind, in folders and in archives. */
export function isLitter(name: string): boolean {
  return LITTER.test(name) || NO_BOOK.test(name);
}

export interface BookName {
  readonly stem: string;
  readonly format: FileFormat;
}

const FORMATS = new Map<string, FileFormat | undefined>([
  ...FILE_FORMATS.map((format) => [format.extension, format] as const),
  ...Object.entries(OTHER_ENDINGS).map(
    ([ending, usual]) => [ending, formatOfName(`.${usual}`)] as const,
  ),
]);

/** Every scan asks this of every name, so it looks the ending up. */
export function bookName(name: string): BookName | undefined {
  const dot = name.lastIndexOf('.');
  return splitAt(name, name.lastIndexOf('.', dot - 1)) ?? splitAt(name, dot);
}

export function isLikelyBook(name: string): boolean {
  const format = bookName(name)?.format;
  return format !== undefined && !RARELY_BOOKS.has(format.name);
}

function splitAt(name: string, dot: number): BookName | undefined {
  const format = dot > 0 && FORMATS.get(name.slice(dot + 1).toLowerCase());
  return format ? { stem: name.slice(0, dot), format } : undefined;
}

/** Compares as people do: "page 2" comes before "page 10". */
export const byNumbers = new Intl.Collator('en', { numeric: true }).compare;
