import { Parser, type ParserOptions } from 'htmlparser2';

/** A piece of a document. `start` and `end` are positions in its text. */
export type MarkupEvent = { readonly start: number; readonly end: number } & (
  | { readonly kind: 'open'; readonly name: string; readonly attributes: Record<string, string> }
  | { readonly kind: 'close'; readonly name: string; readonly isImplied: boolean }
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'cdata-start' | 'cdata-end' }
);

const EVENTS_AT_ONCE = 1000;
const CHUNK_LENGTH = 2 ** 15;

/** Parses only as far as it is read, so that a huge document costs no more than its text. */
export function* eventsIn(text: string, options: ParserOptions): Iterable<MarkupEvent> {
  let events: MarkupEvent[] = [];
  let isParsed = false;
  const add = (event: MarkupEvent): void => {
    if (events.push(event) >= EVENTS_AT_ONCE) parser.pause();
  };
  const parser: Parser = new Parser(
    {
      onopentag(name, attributes) {
        add({ kind: 'open', name, attributes, start: parser.startIndex, end: parser.endIndex + 1 });
      },
      onclosetag(name, isImplied) {
        add({ kind: 'close', name, isImplied, start: parser.startIndex, end: parser.endIndex + 1 });
      },
      ontext(text) {
        const end = parser.endIndex + 1;
        add({ kind: 'text', text, start: end - text.length, end });
      },
      oncdatastart: () => add({ kind: 'cdata-start', start: 0, end: 0 }),
      oncdataend: () => add({ kind: 'cdata-end', start: 0, end: 0 }),
      onend() {
        isParsed = true;
      },
    },
    options,
  );
  for (parser.end(text); ; parser.resume()) {
    yield* events;
    if (isParsed) return;
    events = [];
  }
}

/** Joins many short pieces into fewer long ones, which take a fraction of the memory. */
export function* inChunks(pieces: Iterable<string>): Iterable<string> {
  let held: string[] = [];
  let length = 0;
  for (const piece of pieces) {
    held.push(piece);
    length += piece.length;
    if (length < CHUNK_LENGTH) continue;
    yield held.join('');
    [held, length] = [[], 0];
  }
  yield held.join('');
}

export function localName(tag: string): string {
  return tag.slice(tag.indexOf(':') + 1).toLowerCase();
}
