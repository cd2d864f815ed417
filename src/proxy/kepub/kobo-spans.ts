import { decodeHTML } from 'entities';
import { Parser } from 'htmlparser2';
import { Insertions, localName } from './markup.js';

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

/** One document of an EPUB, as a kepub has it. */
export function withKoboSpans(xhtml: string): string {
  if (IS_KEPUB.test(xhtml)) return xhtml;
  const insertions = new Insertions(xhtml);
  const open: string[] = [];
  let inBody = false;
  let sheltered = 0;
  let paragraph = 0;
  let sentence = 0;
  let paragraphIsDue = false;

  const wrap = (start: number, end: number): void => {
    if (paragraphIsDue) [paragraph, sentence, paragraphIsDue] = [paragraph + 1, 0, false];
    insertions.add(start, `<span class="koboSpan" id="kobo.${paragraph}.${++sentence}">`);
    insertions.add(end, '</span>');
  };

  const parser: Parser = new Parser(
    {
      onopentag(tag) {
        const name = localName(tag);
        const end = parser.endIndex + 1;
        open.push(name);
        if (LEFT_ALONE.test(name)) sheltered++;
        if (name === 'body' && !inBody && xhtml[end - 2] !== '/') {
          inBody = true;
          insertions.add(end, '<div id="book-columns"><div id="book-inner">');
        }
        if (!inBody || sheltered) return;
        paragraphIsDue ||= STARTS_PARAGRAPH.test(name);
        if (name !== 'img') return;
        END_OF_IMG.lastIndex = end;
        wrap(parser.startIndex, END_OF_IMG.test(xhtml) ? END_OF_IMG.lastIndex : end);
      },
      ontext(text) {
        if (!inBody || sheltered || (open.at(-1) !== 'p' && !text.trim())) return;
        let start = parser.endIndex + 1 - text.length;
        for (const length of sentenceLengths(text)) {
          wrap(start, start + length);
          start += length;
        }
      },
      onclosetag(_, isImplied) {
        const name = open.pop() ?? '';
        if (LEFT_ALONE.test(name)) sheltered--;
        if (name === 'head' && !isImplied) insertions.add(parser.startIndex, STYLE);
        if (name !== 'body' || !inBody || open.includes('body')) return;
        inBody = false;
        if (!isImplied) insertions.add(parser.startIndex, '</div></div>');
      },
      oncdatastart: () => void sheltered++,
      oncdataend: () => void sheltered--,
    },
    { xmlMode: true, decodeEntities: false },
  );
  parser.end(xhtml);
  return insertions.apply();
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
