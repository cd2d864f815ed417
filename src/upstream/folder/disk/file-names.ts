import { type FileFormat, formatOfName } from '../../../opds/file-formats.js';

const LITTER =
  /^(\.|~\$|(@eaDir|#recycle|#snapshot|@Recycle|@Recently-Snapshot|\$RECYCLE\.BIN|__MACOSX|lost\+found|System Volume Information|Network Trash Folder)$)/i;
/** What lies beside books: checksums' notes, and KOReader's settings for each. */
const NO_BOOK = /^(read_?me|licen[cs]e|copying|file_id)\.(txt|html)$|\.sdr$/i;

/** These are rarely books when they lie in a folder of books. */
const NOT_LISTED = new Set(['zip', 'rar', 'mp3', 'xhtml', 'acsm', 'lcpl']);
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

export function bookName(name: string): BookName | undefined {
  const ending = name.slice(name.lastIndexOf('.') + 1).toLowerCase();
  const usual = Object.hasOwn(OTHER_ENDINGS, ending) ? OTHER_ENDINGS[ending] : undefined;
  const format = formatOfName(usual ? `.${usual}` : name);
  if (!format || NOT_LISTED.has(format.name)) return undefined;
  const stem = name.slice(0, -(usual ? ending : format.extension).length - 1);
  return stem ? { stem, format } : undefined;
}

/** Compares as people do: "page 2" comes before "page 10". */
export const byNumbers = new Intl.Collator('en', { numeric: true }).compare;
