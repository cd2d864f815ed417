import type { Feed, SearchDescription } from '../model.js';
import { parseAtom } from './atom/parse-atom.js';
import { declaredCharset, decodeUnlessGarbled } from './decode-text.js';
import type { DialectOf } from './dialect.js';
import { parseJsonObject } from './opds2/json-values.js';
import { parseOpds2 } from './opds2/parse-opds2.js';
import { notACatalog, ParseError } from './parse-error.js';
import { notADescription, readSearchDescription } from './parse-search-description.js';
import { webPageError } from './web-page.js';
import { parseElement } from './xml/xml-element.js';
import { repairXml } from './xml/xml-repair.js';

export interface RawDocument {
  readonly bytes: Uint8Array;
  /** Where it came from after redirects, which relative links start from. */
  readonly url: string;
  readonly contentType?: string;
}

/** How far into a document PHP's warnings and the like may push its start. */
const MOST_JUNK = 8192;

/**
 * Reads Atom or OPDS 2, going by the body: content types are too often wrong. A document of a
 * single entry becomes a feed of one. A missing feed id or title is left empty.
 */
export function parseFeed(raw: RawDocument, dialectOf?: DialectOf): Feed {
  const text = textOf(raw);
  const start = jsonStart(text);
  if (start >= 0) return parseOpds2(parseJsonObject(text.slice(start)), raw.url);
  const xml = repairXml(text);
  if (!xml) throw webPageError(text, raw.url) ?? notACatalog();
  return parseAtom(xml, raw.url, dialectOf);
}

export function parseSearchDescription(raw: RawDocument): SearchDescription {
  const text = textOf(raw);
  const xml = repairXml(text);
  if (!xml) throw webPageError(text, raw.url) ?? notADescription();
  return readSearchDescription(parseElement(xml.root), raw.url);
}

function textOf({ bytes, contentType }: RawDocument): string {
  const text = decodeUnlessGarbled(bytes, declaredCharset(bytes, contentType));
  if (text === undefined) {
    throw new ParseError('malformed', 'the document is not UTF-8 and names no other encoding');
  }
  if (!/\S/.test(text)) throw new ParseError('malformed', 'the answer is empty');
  return text;
}

/** Where the JSON begins, unless XML or a web page begins before it. */
function jsonStart(text: string): number {
  const opening = text.trimStart().slice(0, MOST_JUNK);
  const first =
    /^[ \t]*[{[]\s*["{}[\]]|<(\?xml|!doctype|(\w+:)?(feed|entry)|html|head|script)/im.exec(opening);
  if (!first || first[0].startsWith('<')) return -1;
  return text.length - text.trimStart().length + first.index;
}
