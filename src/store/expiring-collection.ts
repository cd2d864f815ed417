import { type Clock, DAY } from '../base/clock.js';
import { type Codec, Collection } from './collection.js';
import type { Store } from './store.js';
import { transact } from './transaction.js';

export interface Retention {
  readonly prefix: string;
  /** Past this many records, those written longest ago go. */
  readonly most: number;
  readonly maxAge?: number;
}

export interface ExpiringParts {
  readonly store: Store;
  readonly clock: Clock;
}

const BATCH = 500;

/**
 * A collection that readers add to without end. Each value is stored behind the time of its
 * writing, and a write clears the old ones away in the background, once a day at most.
 */
export function expiringCollection<T>(
  { prefix, most, maxAge = Infinity }: Retention,
  { store, clock }: ExpiringParts,
  codec: Codec<T> = JSON,
): Collection<T> {
  const timeOf = (text: string): number => Number.parseInt(text, 10) || 0;
  const times = new Collection(store, prefix, { parse: timeOf, stringify: String });
  let nextSweep = 0;

  async function sweep(): Promise<void> {
    const old = [...(await times.all())]
      .sort(([, a], [, b]) => b - a)
      .filter(([, time], rank) => rank >= most || clock.now() - time >= maxAge);
    for (let from = 0; from < old.length; from += BATCH) {
      const batch = new Map(old.slice(from, from + BATCH));
      await transact(store, async (transaction) => {
        const current = await transaction.getMany(times, [...batch.keys()]);
        // One of them may have been written again meanwhile.
        for (const [at, [id, time]] of [...batch].entries()) {
          if (current[at] === time) transaction.set(times, id, undefined);
        }
      });
    }
  }

  const collection = new Collection<T>(store, prefix, {
    parse: (text) =>
      clock.now() - timeOf(text) < maxAge
        ? codec.parse(text.slice(text.indexOf(' ') + 1))
        : undefined,
    stringify: (value) => `${clock.now()} ${codec.stringify(value)}`,
  });
  collection.onChange(() => {
    if (clock.now() < nextSweep) return;
    nextSweep = clock.now() + DAY;
    // The next one takes up what a failure leaves.
    sweep().catch(() => {});
  });
  return collection;
}
