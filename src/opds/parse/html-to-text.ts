import { decodeHTMLStrict } from 'entities';
import { Tokenizer } from 'htmlparser2';
import { paragraphs } from '../values/plain-text.js';

const PARAGRAPHS = new Set('p h1 h2 h3 h4 h5 h6 blockquote pre ul ol dl table hr'.split(' '));
const LINES = new Set('div li dt dd tr section article header footer center figure'.split(' '));
const CELLS = new Set(['td', 'th']);
const HIDDEN = new Set(['script', 'style', 'title', 'template']);
const INLINE = 'a abbr b big br cite code em font i img q s small span strong sub sup tt u';

const HTML_ELEMENTS = new Set([...PARAGRAPHS, ...LINES, ...CELLS, ...INLINE.split(' ')]);

// An end tag, or a tag that needs none. A lone `<b>` is as likely to be prose about HTML.
const SURE_MARKUP = new RegExp(
  `</(?:${[...HTML_ELEMENTS, ...HIDDEN].join('|')})>|<(?:br|p|hr) ?/?>|<img [^<>]*>`,
  'i',
);

const BARE_TAG = /<(\/?)(p|br|div|b|i|em|strong)>/;

export function isHtmlElement(name: string): boolean {
  return HTML_ELEMENTS.has(name);
}

export function holdsMarkup(text: string): boolean {
  return SURE_MARKUP.test(text);
}

/** What a browser would show, with lines and paragraphs as line breaks. */
export function htmlToText(html: string): string {
  const page = new TextPage();
  if (!readSimple(html, page)) readAny(html, page);
  return page.text;
}

/** Most descriptions have a few bare tags and no entity, and needn't be read letter by letter. */
function readSimple(html: string, page: TextPage): boolean {
  if (html.includes('&')) return false;
  // Text, slash, name, text and so on.
  const parts = html.split(BARE_TAG);
  if (parts.some((part) => part.includes('<'))) return false;
  for (let at = 0; at < parts.length; at += 3) {
    const [text, name] = [parts[at], parts[at + 2]];
    if (text) page.write(text);
    if (name) page.tag(name, !parts[at + 1]);
  }
  return true;
}

function readAny(html: string, page: TextPage): void {
  const ignore = () => {};
  const nameAt = (start: number, end: number) => html.slice(start, end).toLowerCase();
  // The tokenizer keeps no stack of open elements, so no depth of nesting can slow it.
  const tokenizer = new Tokenizer(
    { decodeEntities: true },
    {
      ontext: (start, end) => page.write(html.slice(start, end)),
      ontextentity: (codePoint) => page.write(String.fromCodePoint(codePoint)),
      onopentagname: (start, end) => page.tag(nameAt(start, end), true),
      onclosetag: (start, end) => page.tag(nameAt(start, end), false),
      onattribdata: ignore,
      onattribend: ignore,
      onattribentity: ignore,
      onattribname: ignore,
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onopentagend: ignore,
      onprocessinginstruction: ignore,
      onselfclosingtag: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
}

/** Servers put HTML in plain text, plain text in HTML, and escape either once too often. */
export function descriptionText(text: string, declared: 'text' | 'html'): string {
  const isMarkup = declared === 'html' ? /<[a-z/!][^<>]*>/i.test(text) : SURE_MARKUP.test(text);
  if (isMarkup) return paragraphs(decodeHTMLStrict(htmlToText(text)));
  const decoded = decodeHTMLStrict(text);
  return SURE_MARKUP.test(decoded) ? htmlToText(decoded) : paragraphs(decoded);
}

class TextPage {
  #parts: string[] = [];
  #breaks = 0;
  #hiddenBy: string | undefined;
  #preformatted = false;

  get text(): string {
    return paragraphs(this.#parts.join('').replace(/ {2,}/g, ' '));
  }

  write(text: string): void {
    if (this.#hiddenBy || (this.#breaks && !text.trim())) return;
    if (this.#breaks) this.#parts.push('\n'.repeat(this.#breaks));
    this.#breaks = 0;
    this.#parts.push(this.#preformatted ? text : text.replace(/[\t\n\r\f]/g, ' '));
  }

  tag(name: string, opens: boolean): void {
    if (name === 'pre') this.#preformatted = opens;
    if (HIDDEN.has(name)) this.#hiddenBy = opens ? name : undefined;
    else if (PARAGRAPHS.has(name)) this.#breaks = 2;
    else if (LINES.has(name)) this.#breaks ||= 1;
    else if (CELLS.has(name)) this.write(' ');
    else if (name === 'br') this.#breaks++;
  }
}
