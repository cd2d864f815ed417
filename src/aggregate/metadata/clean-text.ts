import { decodeHTMLStrict } from 'entities';
import { withoutDoubleEncoding } from './double-encoding.js';

/** No title or name is longer, and the patterns that read them needn't bear more. */
const LONGEST = 1000;

/** One line of text, from a field that a server may have escaped or encoded too often. */
export function cleanText(text: string): string {
  const cut = text.slice(0, LONGEST);
  if (!/[^ -%'-~]| {2}/.test(cut)) return cut.trim();
  return withoutDoubleEncoding(decodeHTMLStrict(decodeHTMLStrict(cut)))
    .replace(/[\u00ad\u200b\ufeff\p{Cs}]/gu, '')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .normalize()
    .trim();
}
