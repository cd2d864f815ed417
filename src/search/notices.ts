import { plural } from '../base/plural.js';
import type { MissingSource } from './live/source-answers.js';
import type { Guess } from './search-request.js';

interface Outcome {
  readonly total: number;
  readonly guess?: Guess;
  readonly missing: readonly MissingSource[];
}

interface Notified {
  readonly subtitle?: string;
  readonly notices?: { readonly guess?: string; readonly missing?: string };
}

const ALL_OF = new Intl.ListFormat('en-GB');

/** What a reader should know about a result. Feeds have it as their subtitle. */
export function noticesOf(found: Outcome): Notified {
  const guess = found.guess && found.total > 0 ? guessNotice(found.guess) : undefined;
  const missing = found.missing.length > 0 ? missingNotice(found.missing) : undefined;
  if (!guess && !missing) return {};
  return { subtitle: [guess, missing].filter(Boolean).join(' '), notices: { guess, missing } };
}

function guessNotice({ corrected, dropped }: Guess): string {
  const read = corrected.map(({ typed, found }) => `“${typed}” as “${found}”`);
  const left = [...new Set(dropped)].map((word) => `“${word}”`);
  const sentences = [
    read.length > 0 && `Read ${ALL_OF.format(read)}.`,
    left.length > 0 && `Left out ${ALL_OF.format(left)}.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

function missingNotice(missing: readonly MissingSource[]): string {
  const reasons = missing.map(({ name, reason }) => `${name}: ${reason}.`);
  return `The hits of ${plural(missing.length, 'source')} are missing. ${reasons.join(' ')}`;
}
