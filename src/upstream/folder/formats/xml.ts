import { declaredCharset, decodeText } from '../../../opds/parse/decode-text.js';
import { DEEPEST } from '../../../opds/parse/parse-error.js';
import { parseElement, textOf, type XmlElement } from '../../../opds/parse/xml/xml-element.js';
import { type Tag, XmlTokens } from '../../../opds/parse/xml/xml-tokens.js';
import { LARGEST_METADATA, tooMuchMetadata } from '../limits.js';

const MOST_ELEMENTS = 200_000;
/** fast-xml-parser refuses a document with an element of such a name. */
const RESERVED = new Set(['__proto__', 'constructor', 'prototype']);
const HTML_VOIDS = new Set(['br', 'hr', 'img']);

export function decodeXml(bytes: Buffer): string {
  if (bytes.length > LARGEST_METADATA) throw tooMuchMetadata();
  return decodeText(bytes, declaredCharset(bytes));
}

/** The first element of this name, however damaged. The rest of the text isn't parsed. */
export function findElement(text: string, localName: string): XmlElement | undefined {
  const tokens = new XmlTokens(text);
  let first = tokens.next();
  while (first && !(first.kind === 'start' && first.localName === localName)) first = tokens.next();
  if (first?.kind !== 'start') return undefined;

  const open: Tag[] = [first];
  const parts = [first.markup];
  let copied = first.end;
  for (let token = tokens.next(); token && open.length > 0; token = tokens.next()) {
    if (parts.length > 2 * MOST_ELEMENTS) throw tooMuchMetadata();
    parts.push(text.slice(copied, token.start), 'name' in token ? nest(token, open) : token.markup);
    copied = token.end;
  }
  return parseElement(parts.join('') + endTags(open));
}

/** Markup that keeps the elements nested, whatever the tag is. */
function nest(tag: Tag, open: Tag[]): string {
  if (tag.kind === 'end') {
    const depth = open.findLastIndex(({ localName }) => localName === tag.localName);
    return depth < 0 ? '' : endTags(open.splice(depth));
  }
  if (RESERVED.has(tag.name) || open.length >= DEEPEST - 1) return '';
  if (tag.kind === 'empty') return tag.markup;
  if (HTML_VOIDS.has(tag.localName)) return tag.markup + endTags([tag]);
  open.push(tag);
  return tag.markup;
}

function endTags(open: readonly Tag[]): string {
  return open.reduce((tags, { name }) => `</${name}>${tags}`, '');
}

/** At any depth, in the order of the document, but not inside each other. */
export function all(parent: XmlElement | undefined, name: string): XmlElement[] {
  return (parent?.nodes ?? []).flatMap((node) => {
    if (typeof node === 'string') return [];
    return node.name === name ? [node] : all(node, name);
  });
}

export function texts(parent: XmlElement | undefined, name: string): string[] {
  return all(parent, name)
    .map((element) => textOf(element).trim())
    .filter(Boolean);
}
