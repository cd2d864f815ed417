import type { Field } from './query.js';

export type Token =
  | { readonly kind: 'open' | 'close' | 'required' | 'excluded' }
  | { readonly kind: 'AND' | 'OR' | 'NOT'; readonly text: string }
  | { readonly kind: 'field'; readonly field: Field | undefined; readonly text: string }
  | { readonly kind: 'boost'; readonly boost: number }
  | Operand;

export type Operand =
  | { readonly kind: 'everything' }
  | { readonly kind: 'quoted'; readonly text: string; readonly slop: number }
  | { readonly kind: 'range'; readonly text: string; readonly from: number; readonly to: number }
  | {
      readonly kind: 'text';
      readonly text: string;
      readonly prefix?: boolean;
      readonly edits?: number;
      /** It has a `*` or `?` that may be a wildcard, other than a closing `*`. */
      readonly wild?: boolean;
    };

const MAX_EDITS = 2;
/** Less than any two years or ratings differ by. */
const EXCLUDED_END = 0.001;
const WILD_WORD = /^[\p{L}\p{N}\p{M}*?]+$/u;

/** Besides our own names, those of the JSON documents and Solr's catch-all, which is no field. */
const FIELDS = new Map<string, Field | undefined>([
  ...(['title', 'author', 'series', 'subject', 'publisher', 'description'] as const).map(
    (field) => [field, field] as const,
  ),
  ...(['language', 'isbn', 'format', 'source', 'year', 'rating', 'status', 'shelf'] as const).map(
    (field) => [field, field] as const,
  ),
  ['available', 'available'],
  ['author_name', 'author'],
  ['first_publish_year', 'year'],
  ['lang', 'language'],
  ['tag', 'subject'],
  ['text', undefined],
  ['_text_', undefined],
]);

type Rule = readonly [RegExp, (match: RegExpExecArray) => Token | undefined];

/** The first rule that matches and gives a token wins. A character that fits none is dropped. */
const RULES: readonly Rule[] = [
  [/\(/y, () => ({ kind: 'open' })],
  [/\)/y, () => ({ kind: 'close' })],
  [/\*:\*/y, () => ({ kind: 'everything' })],
  [/(?<=^|[\s(])[-!](?=[^\s\-!+])/y, () => ({ kind: 'excluded' })],
  [/(?<=^|[\s(])\+(?=[^\s\-!+])/y, () => ({ kind: 'required' })],
  [/&&|AND(?=[\s("]|$)/y, ([text]) => ({ kind: 'AND', text })],
  [/\|\||OR(?=[\s("]|$)/y, ([text]) => ({ kind: 'OR', text })],
  [/NOT(?=[\s("]|$)/y, ([text]) => ({ kind: 'NOT', text })],
  [/\^(\d+(?:\.\d+)?|\.\d+)/y, ([, boost]) => ({ kind: 'boost', boost: Number(boost) })],
  // `Relationship Status: Complicated` is a title.
  [/(?!(?:status|shelf|rating):(?:\s|$))([a-z_]+):/iy, ([, name = '']) => field(name)],
  [/([[{])\s*(\*|-?\d+(?:\.\d+)?)\s+TO\s+(\*|-?\d+(?:\.\d+)?)\s*([\]}])/iy, range],
  [
    /["“„]((?:\\.|[^"“”\\])*)["”“](?:~(\d*))?/sy,
    ([, text = '', slop]) => ({ kind: 'quoted', text: unescaped(text), slop: Number(slop ?? 0) }),
  ],
  [/(?:\\.|(?<=[א-ת])"(?=[א-ת])|(?!&&|\|\||\^[\d.])[^\s()"“”„\\])+/sy, ([text]) => bare(text)],
];

export function tokensOf(query: string): Token[] {
  return spansOf(query).map(({ token }) => token);
}

/** The tokens, with where each stands in the query. */
export function spansOf(query: string): { token: Token; start: number; end: number }[] {
  const spans = [];
  for (let at = 0; at < query.length; ) {
    const found = /\s/.test(query.charAt(at)) ? undefined : tokenAt(query, at);
    if (found) spans.push({ token: found.token, start: at, end: at + found.length });
    at += found?.length ?? 1;
  }
  return spans;
}

function tokenAt(query: string, at: number): { token: Token; length: number } | undefined {
  for (const [pattern, read] of RULES) {
    pattern.lastIndex = at;
    const match = pattern.exec(query);
    const token = match && read(match);
    if (token) return { token, length: match[0].length };
  }
  return undefined;
}

export function isField(name: string): boolean {
  return FIELDS.has(name.toLowerCase());
}

function field(text: string): Token | undefined {
  const name = text.toLowerCase();
  return FIELDS.has(name) ? { kind: 'field', field: FIELDS.get(name), text } : undefined;
}

function range([text, opening, from, to, closing]: RegExpExecArray): Token {
  return {
    kind: 'range',
    text,
    from: from === '*' ? -Infinity : Number(from) + (opening === '{' ? EXCLUDED_END : 0),
    to: to === '*' ? Infinity : Number(to) - (closing === '}' ? EXCLUDED_END : 0),
  };
}

function bare(raw: string): Token {
  const fuzzy = /(?<!\\)~(\d*\.?\d*)$/.exec(raw);
  if (fuzzy) {
    // Old Lucene took a similarity such as 0.8 here.
    const edits = /^\d+$/.test(fuzzy[1] ?? '') ? Math.min(Number(fuzzy[1]), MAX_EDITS) : MAX_EDITS;
    return { kind: 'text', text: unescaped(raw.slice(0, fuzzy.index)), edits };
  }
  if (WILD_WORD.test(raw) && /[*?](?!$)|\?$/.test(raw) && /[^*?]/.test(raw)) {
    return { kind: 'text', text: raw, wild: true };
  }
  if (!/(?<!\\)\*$/.test(raw)) return { kind: 'text', text: unescaped(raw) };
  return { kind: 'text', text: unescaped(raw.slice(0, -1)), prefix: true };
}

function unescaped(text: string): string {
  return text.replace(/\\(.)/gs, '$1');
}
