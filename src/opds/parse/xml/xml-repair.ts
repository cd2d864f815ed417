import { isHtmlElement } from '../html-to-text.js';
import { cutShort, DEEPEST, notACatalog, ParseError, tooComplex, tooDeep } from '../parse-error.js';
import { escapeXml, type Tag, type Token, XmlTokens } from './xml-tokens.js';

const ROOTS = new Set(['feed', 'entry', 'opensearchdescription']);
const WEB_PAGE_ROOTS = new Set(['html', 'head', 'body']);

/** These hold no other field, so meeting one inside them shows that an end tag is missing. */
const FIELDS = new Set(
  `title id link category updated published summary content rights language issued date identifier
  url`.split(/\s+/),
);
const ONE_LINE_FIELDS = new Set(['title', 'name']);
const HTML_VOIDS = new Set(['br', 'hr', 'img', 'wbr']);
const HTML_SELF_ENDING = new Set(['p', 'li']);

/** fast-xml-parser refuses a document with an element of such a name. */
const RESERVED = new Set(['__proto__', 'constructor', 'prototype']);

/** In one entry, or in the rest of the feed. Each takes some hundred bytes once parsed. */
const MOST_ELEMENTS = 300_000;

/** fast-xml-parser takes text a character at a time, but a CDATA section at once. */
const LONG_TEXT = 80;

export interface RepairedXml {
  /** The root element, without a feed's entries. */
  readonly root: string;
  readonly entries: readonly string[];
}

/**
 * Makes well-formed XML of a damaged document, in pieces that can be parsed one by one, so that
 * damage stays inside its entry. Gives nothing if the text holds no OPDS document.
 */
export function repairXml(text: string): RepairedXml | undefined {
  const tokens = new XmlTokens(text);
  const root = findRoot(tokens);
  if (!root) return undefined;
  if (root.kind === 'empty') return { root: root.markup, entries: [] };
  const repair = new Repair(text, root);
  for (let token = tokens.next(); token; token = tokens.next()) repair.take(token);
  return repair.finish();
}

function findRoot(tokens: XmlTokens): (Token & Tag) | undefined {
  for (let token = tokens.next(); token; token = tokens.next()) {
    if (token.kind === 'entity') {
      throw new ParseError('limit', 'the document defines entities, which is not allowed');
    }
    if (token.kind !== 'start' && token.kind !== 'empty') continue;
    if (ROOTS.has(token.localName)) return token;
    if (WEB_PAGE_ROOTS.has(token.localName)) break;
  }
  return undefined;
}

interface Piece {
  xml: string;
  elements: number;
}

class Repair {
  readonly #text: string;
  readonly #root: Tag;
  readonly #open: (Token & Tag)[];
  readonly #head: Piece;
  readonly #entries: string[] = [];
  #piece: Piece;
  /** The text before this has been dealt with. Sound stretches are copied whole. */
  #copied: number;
  #unendedEntries = 0;
  #ended = false;

  constructor(text: string, root: Token & Tag) {
    this.#text = text;
    this.#root = root;
    this.#open = [root];
    this.#head = { xml: root.markup, elements: 1 };
    this.#piece = this.#head;
    this.#copied = root.end;
  }

  take(token: Token): void {
    if (!('name' in token)) this.#replace(token, this.#ended ? '' : token.markup);
    else if (token.kind === 'end') this.#end(token);
    else if (token.localName === 'entry') this.#entry(token);
    else if (!this.#ended) this.#start(token);
  }

  finish(): RepairedXml {
    if (!this.#ended) throw cutShort();
    return { root: `${this.#head.xml}</${this.#root.name}>`, entries: this.#entries };
  }

  #entry(tag: Token & Tag): void {
    // A feed that has lost its start must not pass for its first entry.
    if (this.#root.localName !== 'feed') throw notACatalog();
    this.#unendedEntries = this.#piece === this.#head ? 0 : this.#unendedEntries + 1;
    this.#closeDownTo(1, tag);
    this.#copyUpTo(tag.start);
    // An entry after `</feed>` shows that the tag was a stray one in some description.
    this.#ended = false;
    this.#piece = { xml: '', elements: 0 };
    this.#start(tag);
    if (tag.kind === 'empty') this.#endEntry(tag.end);
  }

  #start(tag: Token & Tag): void {
    const parent = this.#open.at(-1)?.localName ?? '';
    const { localName } = tag;
    if (endsParent(tag, parent)) this.#closeDownTo(this.#open.length - 1, tag);
    else if (RESERVED.has(tag.name) || isProse(localName, parent)) {
      this.#replace(tag, escapeXml(this.#text.slice(tag.start, tag.end)));
      return;
    }
    if (++this.#piece.elements > MOST_ELEMENTS) throw tooComplex();
    if (this.#open.length + this.#unendedEntries >= DEEPEST) throw tooDeep();
    const isVoid = tag.kind === 'start' && HTML_VOIDS.has(localName);
    if (isVoid) this.#replace(tag, `${tag.markup.slice(0, -1)}/>`);
    else if (!tag.sound) this.#replace(tag, tag.markup);
    if (tag.kind === 'start' && !isVoid) this.#open.push(tag);
  }

  #end(tag: Token & Tag): void {
    const innermost = this.#open.at(-1);
    if (this.#open.length > 2 && innermost?.name === tag.name) {
      this.#open.pop();
      this.#endField(innermost, tag);
      return;
    }
    const depth = this.#open.findLastIndex(({ localName }) => localName === tag.localName);
    if (depth >= 0) this.#closeDownTo(depth + 1, tag);
    this.#replace(tag, depth > 0 ? `</${this.#open.pop()?.name}>` : '');
    if (depth === 0) this.#ended = true;
    if (depth === 1) this.#endEntry(tag.end);
  }

  /** Most end tags come here: they close what was opened last, inside an entry. */
  #endField(opening: Token & Tag, closing: Token & Tag): void {
    const text =
      closing.start - opening.end < LONG_TEXT ? '' : this.#text.slice(opening.end, closing.start);
    if (text && !text.includes('<') && !text.includes(']]>')) {
      this.#copyUpTo(opening.end);
      this.#piece.xml += `<![CDATA[${text}]]>`;
      this.#copied = closing.start;
    }
    const isBare = closing.end - closing.start === closing.name.length + '</>'.length;
    if (!isBare) this.#replace(closing, `</${closing.name}>`);
  }

  #closeDownTo(depth: number, before: Token): void {
    if (this.#open.length <= depth) return;
    this.#copyUpTo(before.start);
    for (const { name } of this.#open.splice(depth).reverse()) this.#piece.xml += `</${name}>`;
    if (depth === 1) this.#endEntry(before.start);
  }

  #endEntry(end: number): void {
    if (this.#piece === this.#head) return;
    this.#copyUpTo(end);
    this.#entries.push(this.#piece.xml);
    this.#piece = this.#head;
  }

  #replace({ start, end }: Token, markup: string): void {
    if (markup.length === end - start && this.#text.startsWith(markup, start)) return;
    if (++this.#piece.elements > MOST_ELEMENTS) throw tooComplex();
    this.#copyUpTo(start);
    this.#piece.xml += markup;
    this.#copied = end;
  }

  #copyUpTo(end: number): void {
    const text = this.#ended ? '' : this.#text.slice(this.#copied, end);
    if (this.#open.length > 1 || text.trim()) this.#piece.xml += text;
    this.#copied = end;
  }
}

function endsParent({ localName }: Tag, parent: string): boolean {
  if (HTML_SELF_ENDING.has(localName)) return localName === parent;
  // A description may be a whole HTML page.
  if (localName === 'title' && (parent === 'content' || parent === 'summary')) return false;
  return FIELDS.has(parent) && (FIELDS.has(localName) || localName === 'author');
}

/** `<title>Using vector<int></title>` */
function isProse(name: string, parent: string): boolean {
  return ONE_LINE_FIELDS.has(parent) && !isHtmlElement(name);
}
