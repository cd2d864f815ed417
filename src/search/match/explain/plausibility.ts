import type { Guess } from '../../search-request.js';
import { documentIn, type Segment } from '../../segment/segment.js';
import { asWritten } from '../../text/as-written.js';
import type { Match } from './expansion.js';
import type { Explanation } from './explanation.js';
import type { TypedQuery } from './typed-words.js';

/** A word that costs no more is in the title, author or series, and at most a variant. */
const FIRM = 0.8;
const VOTE = { firm: 1, loose: 0.5, slight: 0.25, missing: -1 };

/** Whether the words that the book has outweigh those that it lacks. So nonsense finds nothing. */
export function isPlausible(explanation: Explanation, { words }: TypedQuery): boolean {
  if (explanation.namesBook) return true;
  const allSlight = words.every(({ slight }) => slight);
  const votes = words.map(({ slight, unspaced }, at) => {
    const isFound = unspaced ? hasNeighbour(explanation, at) : explanation.by[at] !== undefined;
    const isFirm = isFound && !unspaced && (explanation.costs[at] ?? 0) <= FIRM;
    if (slight && !allSlight) return isFirm && explanation.nameCost < FIRM ? VOTE.slight : 0;
    if (!isFound) return VOTE.missing;
    return isFirm ? VOTE.firm : VOTE.loose;
  });
  return votes.some((vote) => vote > 0) && votes.reduce((sum, vote) => sum + vote, 0) >= 0;
}

/** A single character proves little: any long title has a few of them. */
function hasNeighbour({ by }: Explanation, at: number): boolean {
  const follows = (first: (typeof by)[number], second: (typeof by)[number]): boolean =>
    typeof first === 'object' &&
    typeof second === 'object' &&
    (first === second || first.end === second.start);
  return by[at] === 'implied' || follows(by[at - 1], by[at]) || follows(by[at], by[at + 1]);
}

export interface Explained {
  readonly segment: Segment;
  readonly id: number;
  readonly explanation: Explanation;
}

export function guessOf(text: string, typed: TypedQuery, best: Explained): Guess | undefined {
  const { by } = best.explanation;
  const terms = typed.words.map(({ term }) => term);
  const inQuery = asWritten([text]);
  const inBook = asWritten(namesOf(best.segment, best.id));
  const corrections = by.filter(
    (match, at): match is Match =>
      typeof match === 'object' && match.spelling.corrects && match !== by[at - 1],
  );
  const corrected = corrections.map(({ spelling: { from, to }, items, start, end }) => ({
    typed: inQuery(terms.slice(from, to)),
    found: inBook(
      Array.from(items.subarray(start, end), (id) => best.segment.vocabulary[id] ?? ''),
    ),
  }));
  const dropped = terms.filter((_, at) => by[at] === undefined).map((term) => inQuery([term]));
  return dropped.length + corrected.length > 0 ? { dropped, corrected } : undefined;
}

export function namesOf(segment: Segment, id: number): string[] {
  const { title, authors, series, subjects } = documentIn(segment, id);
  return [title, ...authors, series?.name ?? '', ...subjects];
}
