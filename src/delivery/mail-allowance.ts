import { DAY, SECOND } from '../base/clock.js';
import { RequestError } from '../base/request-error.js';
import { Collection } from '../store/collection.js';
import type { JobParts } from '../store/job-queue.js';
import type { Transaction } from '../store/transaction.js';
import { keyOf } from '../users/viewer.js';

/** Mail providers close an account that sends much more. */
const MOST_A_DAY = 100;

/** Counts one mail of this reader, to any device. Throws a 429 if the last 24 hours had their fill. */
export async function countMail(
  transaction: Transaction,
  reader: string,
  { store, clock }: JobParts,
): Promise<void> {
  const times = new Collection<number[]>(store, 'mail-times:');
  const [key, now] = [keyOf({ id: reader }), clock.now()];
  const lately = ((await transaction.get(times, key)) ?? []).filter((at) => now - at < DAY);
  if (lately.length >= MOST_A_DAY) {
    throw new RequestError(429, `A reader may send ${MOST_A_DAY} mails a day. Try again later.`, {
      'retry-after': String(Math.ceil((Math.min(...lately) + DAY - now) / SECOND)),
    });
  }
  transaction.set(times, key, [...lately, now]);
}
