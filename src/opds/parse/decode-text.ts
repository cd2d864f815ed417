import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

// UTF-32LE comes first because its mark starts with that of UTF-16LE.
const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

const SAMPLE_BYTES = 512;

const CHARACTERS_OR_STRAY_BYTE =
  /(?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,500}|[\x80-\xff]/g;

/**
 * The bytes count for more than the label, which is often wrong: a byte-order mark decides, then
 * the look of UTF-16 or UTF-8, then the declared charset. What is left is read as Windows-1252.
 */
export function decodeText(bytes: Uint8Array, declaredCharset?: string): string {
  return decodeKnown(bytes, declaredCharset) ?? decodeWestern(bytes);
}

/** Like `decodeText`, but gives nothing where Windows-1252 is plainly the wrong guess. */
export function decodeUnlessGarbled(
  bytes: Uint8Array,
  declaredCharset?: string,
): string | undefined {
  const known = decodeKnown(bytes, declaredCharset);
  if (known !== undefined) return known;
  // Western words have an accent here and there. In other scripts, whole words are high bytes.
  const text = decodeWestern(bytes);
  const lengthWithout = (pattern: RegExp) => text.replace(pattern, '').length;
  const inRuns = text.length - lengthWithout(/[\x80-\uffff]{4,}/g);
  const inAll = text.length - lengthWithout(/[\x80-\uffff]+/g);
  return inRuns > inAll / 2 ? undefined : text;
}

/** The code page named by an XML declaration, or else by a Content-Type. */
export function declaredCharset(bytes: Uint8Array, contentType = ''): string | undefined {
  const start = Buffer.from(bytes.subarray(0, 4 * SAMPLE_BYTES)).toString('latin1');
  const inDocument = /<\?xml[^>]*?encoding\s*=\s*["']\s*([\w.:-]+)/i.exec(start)?.[1];
  const inHeader = /charset\s*=\s*["']?([\w.:-]+)/i.exec(contentType)?.[1];
  return legacyEncoding(inDocument) ?? inHeader;
}

function decodeKnown(bytes: Uint8Array, declaredCharset?: string): string | undefined {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const wide = wideEncoding(buffer);
  if (wide) return iconv.decode(buffer, wide);
  const isMarked = buffer.toString('hex', 0, 3) === 'efbbbf';
  const body = isMarked ? buffer.subarray(3) : buffer;
  if (isUtf8(body)) return body.toString();
  const legacy = isMarked ? undefined : legacyEncoding(declaredCharset);
  if (legacy) return iconv.decode(body, legacy);
  return isMarked || isMostlyIntact(body.toString()) ? decodeMixed(body) : undefined;
}

function decodeWestern(bytes: Uint8Array): string {
  return iconv.decode(Buffer.from(bytes), 'windows-1252');
}

/** UTF-8 into which some Windows-1252 has been pasted. */
function decodeMixed(buffer: Buffer): string {
  return buffer.toString('latin1').replace(CHARACTERS_OR_STRAY_BYTE, (found) => {
    const bytes = Buffer.from(found, 'latin1');
    return bytes.length > 1 ? bytes.toString() : decodeWestern(bytes);
  });
}

function wideEncoding(buffer: Buffer): string | undefined {
  const start = buffer.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];

  // In UTF-16 every ASCII character has a zero byte, always on the same side.
  const sample = buffer.subarray(0, SAMPLE_BYTES);
  const zeros = (side: number) => sample.filter((byte, at) => !byte && at % 2 === side).length;
  const lead = zeros(1) - zeros(0);
  if (Math.abs(lead) <= sample.length / 10) return undefined;
  return lead > 0 ? 'utf-16le' : 'utf-16be';
}

function legacyEncoding(label = ''): string | undefined {
  // As in browsers: text labelled Latin-1 or ASCII has Windows' quotes and dashes in it.
  if (/^(iso[-_]?8859[-_]?1|latin-?1|(us-)?ascii)$/i.test(label)) return 'windows-1252';
  if (/^(utf|ucs|unicode|hex|base64|binary|cesu)/i.test(label)) return undefined;
  return iconv.encodingExists(label) ? label : undefined;
}

function isMostlyIntact(text: string): boolean {
  let balance = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 0x7f) balance += code === 0xfffd ? -1 : 1;
  }
  return balance >= 0;
}
