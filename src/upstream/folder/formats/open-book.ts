import { bookName } from '../disk/file-names.js';
import { cutShort, encrypted, FlawError } from '../flaw.js';
import { entryTooLarge, LARGEST_ENTRY, LARGEST_METADATA } from '../limits.js';
import type { Archive } from './archive/archive.js';
import { openRar } from './archive/rar.js';
import { openZip } from './archive/zip.js';
import type { Bytes } from './bytes.js';
import { readComic } from './comic/comic.js';
import { type Contents, imageOf } from './contents.js';
import { readEpub } from './epub.js';
import { readFb2 } from './fb2.js';
import { readMobi } from './mobi.js';
import { readSidecarOpf } from './opf.js';
import { readPdf } from './pdf/pdf.js';
import { decodeXml } from './xml.js';

/** `start` is the file's first bytes, as Latin-1. */
type Parser = (bytes: Bytes, start: string) => Contents | Promise<Contents>;

const BY_NAME_ONLY: Contents = { facts: {} };

const epub: Parser = async (bytes, start) => readEpub(await archiveOf(bytes, start));

const comic: Parser = async (bytes, start) => {
  // A 7z or tar archive under a comic's extension can't be read here, but isn't broken.
  if (/^7z\xbc\xaf|^.{257}ustar/s.test(start)) return BY_NAME_ONLY;
  return start.startsWith('%PDF') ? readPdf(bytes) : readComic(await archiveOf(bytes, start));
};

const fb2: Parser = async (bytes, start) => {
  if (!start.startsWith('PK')) return readFb2(whole(bytes));
  const { entries } = await openZip(bytes);
  const book = entries.find(({ name }) => /(^|\/)[^./][^/]*\.fb2$/i.test(name)) ?? entries[0];
  return readFb2((await book?.read()) ?? Buffer.alloc(0));
};

const mobi: Parser = (bytes, start) => {
  if (/^.{60}(BOOKMOBI|TEXtREAd)/s.test(start)) return readMobi(bytes);
  if (start.startsWith('\xeaDRMION')) throw encrypted();
  // Amazon's other formats go by the same extension.
  if (/^(TPZ|CONT)/.test(start)) return BY_NAME_ONLY;
  throw notWhatItsNameSays();
};

const pdf: Parser = (bytes, start) => {
  if (!start.includes('%PDF-')) throw notWhatItsNameSays();
  return readPdf(bytes);
};

const PARSERS: Readonly<Record<string, Parser>> = {
  ...{ epub, kepub: epub, cbz: comic, cbr: comic, fb2, 'fb2.zip': fb2 },
  ...{ mobi, azw: mobi, azw3: mobi, pdf },
};

/** Reads a book, or a file that describes one. It throws if that can't be done. */
export async function openBook(name: string, bytes: Bytes): Promise<Contents> {
  const start = bytes.at(0, 1024).toString('latin1');
  // Some programs make room for the whole file before they copy it.
  if (/^\0*$/.test(start)) throw new FlawError('unfinished', 'is empty');
  const format = bookName(name)?.format.name;
  if (format && format in PARSERS && start.length < 8) throw cutShort();
  if (format) return PARSERS[format]?.(bytes, start) ?? BY_NAME_ONLY;
  if (/\.opf$/i.test(name)) return readSidecarOpf(decodeXml(bytes.at(0, LARGEST_METADATA + 1)));
  return { facts: {}, cover: imageOf((length) => (length ? bytes.at(0, length) : whole(bytes))) };
}

function archiveOf(bytes: Bytes, start: string): Promise<Archive> {
  if (start.startsWith('PK')) return openZip(bytes);
  if (start.startsWith('Rar!')) return openRar(bytes);
  throw notWhatItsNameSays();
}

function whole(bytes: Bytes): Buffer {
  if (bytes.size > LARGEST_ENTRY) throw entryTooLarge();
  return bytes.at(0, bytes.size);
}

function notWhatItsNameSays(): FlawError {
  return new FlawError('broken', 'is not what its extension says');
}
