export interface Tag {
  readonly kind: 'start' | 'end' | 'empty';
  /** As written, prefix and all. */
  readonly name: string;
  /** In lower case, without the prefix. */
  readonly localName: string;
  /** Well-formed, whatever the document had. */
  readonly markup: string;
  /** Whether the document had it so. */
  readonly sound: boolean;
}

/** Whatever a `<` begins. Comments and instructions are text of no length. */
export type Token = (Tag | { readonly kind: 'text' | 'entity'; readonly markup: string }) & {
  readonly start: number;
  readonly end: number;
};

// These ranges leave out Unicode's spaces, which would make the patterns below backtrack.
const LETTER = 'A-Za-z_\\xc0-\\u167f\\u1e00-\\u1fff\\u3001-\\ud7ff';
const NAME = `[${LETTER}][${LETTER}\\d:.-]{0,100}`;
const TAG = new RegExp(
  `<(/?)(${NAME})(?:\\s+${NAME}\\s*=\\s*(?:"[^"]*"|'[^']*')){0,100}\\s*(/?)>`,
  'y',
);
const SLOPPY_TAG = new RegExp(`<(/?)(${NAME})(\\s[^<>]{0,4000})>`, 'y');
const SLOPPY_ATTRIBUTE = new RegExp(
  `(?<![${LETTER}])(${NAME})\\s*=\\s*(?:"(.{0,300}?)"(?=\\s*$|\\s*${NAME}\\s*=)|"([^"]*)|'([^']*)|([^\\s"']+))`,
  'gs',
);
const INSTRUCTION = /<(?:\?[a-z]|!(?:doctype|element|attlist|notation))[^<>]*>?/iy;
const ENTITY_DEFINITION = /<!entity\s/iy;

/** Finds the markup in a document that need not be well-formed. */
export class XmlTokens {
  readonly #text: string;
  readonly #missing = new Set<string>();
  #position = 0;

  constructor(text: string) {
    this.#text = text;
  }

  next(): Token | undefined {
    const start = this.#text.indexOf('<', this.#position);
    if (start < 0) return undefined;
    const token = this.#tag(start) ?? this.#other(start);
    this.#position = token.end;
    return token;
  }

  #tag(start: number): Token | undefined {
    const exact = this.#match(TAG, start);
    const match = exact ?? this.#match(SLOPPY_TAG, start);
    if (!match) return undefined;
    const { 0: written, 1: slash, 2: name = '', 3: rest = '' } = match;
    const opening = rest.endsWith('/') ? 'empty' : 'start';
    return {
      kind: slash ? 'end' : opening,
      name,
      localName: localNameOf(name),
      markup: exact ? written : mendedTag(name, rest),
      sound: exact !== null,
      start,
      end: start + written.length,
    };
  }

  #other(start: number): Token {
    const text = (markup: string, end: number): Token => ({ kind: 'text', markup, start, end });
    const comment = this.#section(start, '<!--', '-->');
    if (comment !== undefined) return text('', start + comment.length + '<!---->'.length);
    const data = this.#section(start, '<![CDATA[', ']]>');
    if (data !== undefined)
      return text(escapeXml(data), start + data.length + '<![CDATA[]]>'.length);
    const instruction = this.#match(INSTRUCTION, start);
    if (instruction) return text('', start + instruction[0].length);
    const kind = this.#match(ENTITY_DEFINITION, start) ? 'entity' : 'text';
    return { kind, markup: '&lt;', start, end: start + 1 };
  }

  #section(start: number, opener: string, closer: string): string | undefined {
    if (!this.#text.startsWith(opener, start) || this.#missing.has(closer)) return undefined;
    const end = this.#text.indexOf(closer, start + opener.length);
    if (end >= 0) return this.#text.slice(start + opener.length, end);
    // Remembered, or each further opener would search the whole document again.
    this.#missing.add(closer);
    return undefined;
  }

  #match(pattern: RegExp, start: number): RegExpExecArray | null {
    pattern.lastIndex = start;
    return pattern.exec(this.#text);
  }
}

export function localNameOf(name: string): string {
  return /[^a-z]/.test(name) ? name.slice(name.indexOf(':') + 1).toLowerCase() : name;
}

export function escapeXml(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
}

/** Quotes bare values, escapes quotes inside values, and drops attributes without one. */
function mendedTag(name: string, rest: string): string {
  const isEmpty = rest.endsWith('/');
  const attributes = (isEmpty ? rest.slice(0, -1) : rest).matchAll(SLOPPY_ATTRIBUTE);
  const mended = Array.from(
    attributes,
    ([, key, ...spellings]) => ` ${key}="${spellings.join('').replaceAll('"', '&quot;')}"`,
  );
  return `<${name}${mended.join('')}${isEmpty ? '/' : ''}>`;
}
