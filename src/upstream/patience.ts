import { type Clock, LATE, SECOND, within } from '../base/clock.js';
import { UpstreamError } from './upstream-error.js';

/** KOReader gives up after 10 seconds of silence. */
export const READER_PATIENCE = 8 * SECOND;
export const PATIENCE_WITH_A_COPY = 2 * SECOND;

/** The fetch goes on after the reader is told, so that asking again finds it cached. */
export async function orTimeout<T>(clock: Clock, delay: number, fetch: Promise<T>): Promise<T> {
  const result = await within(clock, Math.max(delay, 0), fetch);
  if (result !== LATE) return result;
  throw new UpstreamError('timeout', 'the server did not answer in time', {
    advice: 'Try again in a moment.',
  });
}

/** A source that is slow or down costs a reader little when there is an older copy. */
export function orCopy<T>(clock: Clock, fetch: Promise<T>, copy: T): Promise<T> {
  return orTimeout(clock, PATIENCE_WITH_A_COPY, fetch).catch(() => copy);
}
