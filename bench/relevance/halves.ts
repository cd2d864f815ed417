import { hash } from 'node:crypto';
import { percent } from './crawled-library.js';

/** Rules are tuned on one half of a data set, and judged by the other. */
export type Half = 'tuned' | 'heldOut';

export interface Share {
  readonly part: number;
  readonly whole: number;
}

export function halfOf(row: string): Half {
  return (hash('sha256', row, 'buffer')[0] ?? 0) % 2 === 0 ? 'tuned' : 'heldOut';
}

export function shareOf<T>(rows: readonly T[], test: (row: T) => boolean): Share {
  return { part: rows.filter(test).length, whole: rows.length };
}

export function spelled({ part, whole }: Share): string {
  return whole === 0 ? '' : `${percent(part, whole, 1)} (${part} of ${whole})`;
}
