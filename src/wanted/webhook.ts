import { JobError } from '../store/job.js';
import { type JobParts, JobQueue } from '../store/job-queue.js';
import { PostError, postJson } from '../upstream/remote/post-json.js';
import type { ListName } from './stored-list.js';

/** Delivers one list's messages in order. */
export function webhookQueue(url: string, list: ListName, parts: JobParts): JobQueue<object> {
  const run = (message: object, signal: AbortSignal): Promise<void> =>
    postJson(url, JSON.stringify(message), signal).catch((error: unknown) => {
      if (!(error instanceof PostError)) throw error;
      throw new JobError(`The webhook (wanted.webhook) was not told: ${error.message}.`);
    });
  const prefix = `${list}:outbox:`;
  return new JobQueue({ name: 'webhook', prefix, inOrder: true, keptFor: 0, run }, parts);
}

/** Ids sort as text, so they have one length. */
export function messageId(number: number): string {
  return String(number).padStart(10, '0');
}
