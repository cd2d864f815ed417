import { decodeHTML, decodeHTMLStrict } from 'entities';
import { type Token, XmlTokens } from '../../opds/parse/xml/xml-tokens.js';
import { htmlAsXml } from './html-as-xml.js';
import { inChunks } from './markup.js';

// A Kobo reads a kepub as XML, and shows nothing past its first fault.

/** What may stand before the root element. A DOCTYPE may hold definitions, in square brackets. */
const PROLOGUE_PART = /\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^[>]*(?:\[.*?\]\s*)?>/gis;
const PROLOGUE = new RegExp(`^(?:${PROLOGUE_PART.source})*`, 'is');
const DECLARATION = /^\ufeff?<\?xml\s/;
/** HTML's may be in lower case, or lack the address of its DTD. */
const XML_DOCTYPE = /^<!DOCTYPE\s+\w+(?:\s+(?:SYSTEM|PUBLIC\s+(["']).*?\1)\s+(["']).*?\2)?\s*[[>]/s;
const DEFINED_ENTITY = /<!ENTITY\s+([^\s%]+)/g;
const PREDEFINED = ['amp', 'lt', 'gt', 'quot', 'apos'];
/** A section in which `&` is plain text, or a reference, or a character that XML forbids. */
const SUSPECT =
  /(<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$))|&(?:[#\w.:-]{1,40};|nbsp)?|[^\t\n\r -\ufffd]/gs;
const CHARACTER_REFERENCE = /^&#(?:\d+|x[\da-fA-F]+);$/;
const FORBIDDEN = /[^\t\n\r -\ufffd]/;
/** A comment without `--` inside, a CDATA section, or a processing instruction. */
const NO_ELEMENT = /^<(?:!--(?!.*--.*-->)|!\[CDATA\[|\?(?!xml[\s:]).*\?>$)/s;
const ATTRIBUTE = /([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')/g;
const PREFIX = /<([a-z]\w*):|\s([a-z]\w*):[\w-]+\s*=\s*["']/gi;
const NAMESPACES: ReadonlyMap<string, string> = new Map([
  ['epub', 'http://www.idpf.org/2007/ops'],
  ['xlink', 'http://www.w3.org/1999/xlink'],
]);

/**
 * The document as XML. Its elements and sentences stay as they are, and so a reader's places in it,
 * unless its tags are broken. Then it is read as a browser reads HTML.
 */
export function wellFormed(xhtml: string): string {
  const prologue = PROLOGUE.exec(xhtml)?.[0] ?? '';
  const written = xhtml.slice(prologue.length);
  const defined = Array.from(prologue.matchAll(DEFINED_ENTITY), ([, name]) => name);
  const text = withSoundReferences(written, new Set([...PREDEFINED, ...defined]));
  const root = withPrefixesDeclared(hasSoundTags(text) ? text : htmlAsXml(text));
  const start = soundPrologue(prologue);
  return root === written && start === prologue ? xhtml : start + root;
}

function soundPrologue(prologue: string): string {
  const parts = prologue.match(PROLOGUE_PART) ?? [];
  const declaration = parts.find((part) => DECLARATION.test(part));
  const isKept = (part: string): boolean =>
    !part.trim() || XML_DOCTYPE.test(part) || NO_ELEMENT.test(part);
  if (parts.every((part) => isKept(part) || (part === declaration && DECLARATION.test(prologue)))) {
    return prologue;
  }
  return [declaration, ...parts.filter((part) => part.trim() && isKept(part))].join('');
}

function withSoundReferences(text: string, entities: ReadonlySet<string | undefined>): string {
  function* pieces(): Iterable<string> {
    let copied = 0;
    for (const { 0: found, 1: section, index } of text.matchAll(SUSPECT)) {
      if (section || (found.endsWith(';') && entities.has(found.slice(1, -1)))) continue;
      const sound = soundReference(found);
      if (sound === found) continue;
      yield text.slice(copied, index) + sound;
      copied = index + found.length;
    }
    yield text.slice(copied);
  }
  return [...inChunks(pieces())].join('');
}

/** `&nbsp;` becomes `&#160;`, and an `&` that starts no reference becomes `&amp;`. */
function soundReference(found: string): string {
  if (!found.startsWith('&')) return ' ';
  const meant = found.endsWith(';') ? decodeHTMLStrict(found) : decodeHTML(found);
  if (meant === found) return `&amp;${found.slice(1)}`;
  if (FORBIDDEN.test(meant) || (meant === '\ufffd' && found.startsWith('&#'))) return '&#65533;';
  if (CHARACTER_REFERENCE.test(found)) return found;
  return Array.from(meant, (character) => `&#${character.codePointAt(0)};`).join('');
}

/** Whether it is one element, in which each tag is whole and closed in its turn. */
function hasSoundTags(text: string): boolean {
  const tokens = new XmlTokens(text);
  const open: string[] = [];
  for (let token = tokens.next(); token; token = tokens.next()) {
    if (!isSound(token, text.slice(token.start, token.end))) return false;
    if (token.kind === 'start') open.push(token.name);
    if (token.kind === 'end' && open.pop() !== token.name) return false;
    if (open.length > 0) continue;
    const after = text.slice(token.end);
    return text.startsWith('<') && PROLOGUE.exec(after)?.[0] === after;
  }
  return false;
}

function isSound(token: Token, written: string): boolean {
  return 'name' in token ? token.sound && hasSoundAttributes(written) : NO_ELEMENT.test(written);
}

function hasSoundAttributes(tag: string): boolean {
  if (!tag.includes('=')) return true;
  const names = Array.from(tag.slice(tag.search(/\s/)).matchAll(ATTRIBUTE), ([, name]) => name);
  return !tag.includes('<', 1) && new Set(names).size === names.length;
}

/** Such as the `epub:` of `epub:type`, and the `o:` that Word leaves. */
function withPrefixesDeclared(xml: string): string {
  const used = new Set<string>();
  for (const [, ofElement, ofAttribute] of xml.matchAll(PREFIX))
    used.add(ofElement ?? ofAttribute ?? '');
  const declarations = [...used]
    .filter((prefix) => !/^xml(?:ns)?$/.test(prefix) && !xml.includes(`xmlns:${prefix}`))
    .map((prefix) => ` xmlns:${prefix}="${NAMESPACES.get(prefix) ?? `urn:undeclared:${prefix}`}"`);
  return declarations.length > 0 ? xml.replace(/^<[^\s/>]+/, `$&${declarations.join('')}`) : xml;
}
