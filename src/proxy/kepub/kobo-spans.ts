import { decodeHTML } from 'entities';
import { eventsIn, localName, type MarkupEvent } from './markup.js';

// A Kobo counts pages, and keeps places and highlights, by these spans. They are cut and numbered
// as kepubify does it.

const LEFT_ALONE = /^(?:script|style|pre|audio|video|svg|math|textarea|select)$/;
const STARTS_PARAGRAPH = /^(?:p|ol|ul|table|h[1-6]|img)$/;
const SENTENCE_END = /[.!?](&#?\w+;|['"”’“…])?[ \t\r\n]+/g;
const CLOSER = /^['"”’“…]?$/;
const IS_KEPUB = /class=["'][^"']{0,200}\bkoboSpan\b|id=["']book-inner["']/;
const END_OF_IMG = /\s*<\/(?:\w+:)?img\s*>/iy;

const STYLE =
  '<style type="text/css" class="kobostylehacks">div#book-inner { margin-top: 0; margin-bottom: 0;}</style>';

type Insertion = readonly [at: number, text: string];

/** One document of an EPUB as a kepub has it, piece by piece. All of its own text stays as it is. */
export function* withKoboSpans(xhtml: string): Iterable<string> {
  if (IS_KEPUB.test(xhtml)) return yield xhtml;
  const spans = new Spans(xhtml);
  let copied = 0;
  for (const event of eventsIn(xhtml, { xmlMode: true, decodeEntities: false })) {
    for (const [at, text] of spans.insertionsAt(event)) {
      yield xhtml.slice(copied, at) + text;
      copied = at;
    }
  }
  yield xhtml.slice(copied);
}

class Spans {
  readonly #xhtml: string;
  readonly #open: string[] = [];
  #inBody = false;
  /** How many of the open elements and CDATA sections get no spans inside. */
  #leftAlone = 0;
  #paragraph = 0;
  #sentence = 0;
  #paragraphIsDue = false;

  constructor(xhtml: string) {
    this.#xhtml = xhtml;
  }

  /** Events must come in order. */
  insertionsAt(event: MarkupEvent): Iterable<Insertion> {
    if (event.kind === 'open') return this.#atStartTag(localName(event.name), event);
    if (event.kind === 'close') return this.#atEndTag(event.start, event.isImplied);
    if (event.kind === 'text') return this.#inText(event.text, event.start);
    this.#leftAlone += event.kind === 'cdata-start' ? 1 : -1;
    return [];
  }

  #atStartTag(name: string, { start, end }: MarkupEvent): Insertion[] {
    this.#open.push(name);
    if (LEFT_ALONE.test(name)) this.#leftAlone++;
    if (name === 'body' && !this.#inBody && this.#xhtml[end - 2] !== '/') {
      this.#inBody = true;
      return [[end, '<div id="book-columns"><div id="book-inner">']];
    }
    if (!this.#inBody || this.#leftAlone) return [];
    this.#paragraphIsDue ||= STARTS_PARAGRAPH.test(name);
    if (name !== 'img') return [];
    END_OF_IMG.lastIndex = end;
    return this.#span(start, END_OF_IMG.test(this.#xhtml) ? END_OF_IMG.lastIndex : end);
  }

  #atEndTag(start: number, isImplied: boolean): Insertion[] {
    const name = this.#open.pop() ?? '';
    if (LEFT_ALONE.test(name)) this.#leftAlone--;
    if (name === 'head' && !isImplied) return [[start, STYLE]];
    if (name !== 'body' || !this.#inBody || this.#open.includes('body')) return [];
    this.#inBody = false;
    return isImplied ? [] : [[start, '</div></div>']];
  }

  *#inText(text: string, start: number): Iterable<Insertion> {
    if (!this.#inBody || this.#leftAlone || (this.#open.at(-1) !== 'p' && !text.trim())) return;
    let from = start;
    for (const length of sentenceLengths(text)) {
      yield* this.#span(from, from + length);
      from += length;
    }
  }

  #span(start: number, end: number): Insertion[] {
    if (this.#paragraphIsDue) {
      this.#paragraph++;
      this.#sentence = 0;
      this.#paragraphIsDue = false;
    }
    return [
      [start, `<span class="koboSpan" id="kobo.${this.#paragraph}.${++this.#sentence}">`],
      [end, '</span>'],
    ];
  }
}

function* sentenceLengths(text: string): Iterable<number> {
  let start = 0;
  for (const { 0: ending, 1: closer = '', index } of text.matchAll(SENTENCE_END)) {
    if (!CLOSER.test(decodeHTML(closer))) continue;
    yield index + ending.length - start;
    start = index + ending.length;
  }
  if (start < text.length) yield text.length - start;
}
