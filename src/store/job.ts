import { Collection } from './collection.js';
import type { Store } from './store.js';

/** Part of the store format. */
export interface Job<Body = unknown> {
  /** What its kind needs to run it. */
  readonly body: Body;
  /** Absent while it waits. One that is left `running` by a kill runs again. */
  readonly state?: 'running' | 'done' | 'failed';
  /** The id of the reader who may see it. */
  readonly reader?: string;
  /** Why the last try failed. */
  readonly error?: string;
  /** Someone waits for it, so it runs before the others that are due. */
  readonly isUrgent?: boolean;
  readonly queuedAt: number;
  readonly failures: number;
  /** When it is next tried, or when it ended. */
  readonly dueAt: number;
}

/** A try that failed. The message is for readers and the log, so it holds no secret. */
export class JobError extends Error {
  override readonly name = 'JobError';

  constructor(
    message: string,
    /** No other try would end better. */
    readonly isFinal = false,
  ) {
    super(message);
  }
}

export const JOB_PREFIX = 'job:';

export function hasEnded({ state }: Job): boolean {
  return state === 'done' || state === 'failed';
}

export interface JobReport {
  readonly id: string;
  readonly kind: string;
  readonly state: NonNullable<Job['state']> | 'waiting';
  readonly error: string | null;
}

export function jobReport(kind: string, id: string, { state, error }: Job): JobReport {
  return { id, kind, state: state ?? 'waiting', error: error ?? null };
}

/** A reader's jobs of every kind, the latest first. */
export async function jobsOf(store: Store, reader: string): Promise<JobReport[]> {
  const found: [key: string, job: Job][] = [];
  for await (const [key, job] of new Collection<Job>(store, JOB_PREFIX).list()) {
    if (job.reader === reader) found.push([key, job]);
  }
  return found
    .sort(([, a], [, b]) => b.queuedAt - a.queuedAt)
    .map(([key, job]) => {
      const colon = key.indexOf(':');
      return jobReport(key.slice(0, colon), key.slice(colon + 1), job);
    });
}
