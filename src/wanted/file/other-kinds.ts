import { decodeText } from '../../opds/parse/decode-text.js';

// What people upload by mistake, so that the refusal can name it.

type Kinds = readonly (readonly [start: RegExp, kind: string])[];

const SAMPLE_BYTES = 4096;

/** By their first bytes, read as Latin-1. */
const BINARY: Kinds = [
  [/^\s*%PDF/, 'a PDF document'],
  [/^\x89PNG/, 'a PNG picture'],
  [/^\xff\xd8\xff/, 'a JPEG picture'],
  [/^GIF8[79]a/, 'a GIF picture'],
  [/^RIFF.{4}WEBP/s, 'a WebP picture'],
  [/^\0.{3}ftyp(?:hei|mif|avi)/s, 'a photo'],
  [/^PK.{28}mimetype.{0,40}application\/epub/s, 'an EPUB book'],
  [/^.{60}BOOKMOBI/s, 'a Kindle book'],
  [/^PK\cC\cD.*word\//s, 'a Word document'],
  [/^PK\cC\cD.*(?:xl\/|opendocument\.spreadsheet|\.iwa)/s, 'a workbook'],
  [/^PK\cC\cD/, 'a workbook or a ZIP archive'],
  [/^\xd0\xcf\cQ\xe0/, 'a workbook or a document of an older Microsoft Office'],
  [/^(?:[^ -\xff]\x8b|Rar!\cZ|7z\xbc\xaf)/, 'a compressed archive'],
  [/^SQLite format 3\0/, 'an SQLite database'],
];

const DOCUMENTS: Kinds = [
  [/^\s*\{\\rtf/, 'an RTF document'],
  [/^\s*\[?\s*\{/, 'JSON'],
  [/^\s*<[!?a-z]/i, 'a web page or XML'],
];

/** Tabs, line ends, form feeds, escapes and DOS's end-of-file mark can be in a table. */
const CONTROL_CHARACTER = /[\0-\cH\cN-\cY]/g;
/** A tenth of random bytes are such. A stray one in a cell is no reason to refuse a list. */
const MOST_CONTROLS = 0.05;

export function binaryKindOf(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, SAMPLE_BYTES);
  const known = kindOf(start.toString('latin1'), BINARY);
  if (known) return known;
  // Decoded, since half of the bytes of UTF-16 are zeros.
  const text = decodeText(start).replace(/\0+$/, '');
  const controls = text.match(CONTROL_CHARACTER)?.length ?? 0;
  return controls > text.length * MOST_CONTROLS ? 'not text' : undefined;
}

export function documentKindOf(text: string): string | undefined {
  return kindOf(text.slice(0, 100), DOCUMENTS);
}

function kindOf(start: string, kinds: Kinds): string | undefined {
  return kinds.find(([signature]) => signature.test(start))?.[1];
}
