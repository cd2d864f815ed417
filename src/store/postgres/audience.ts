import { randomUUID } from 'node:crypto';
import { Watchers } from '../watchers.js';
import type { Hear } from './postgres-session.js';
import { COMMITS_CHANNEL } from './postgres-table.js';

/** Those in this process who listen to the other replicas. They outlast a lost connection. */
export class Audience {
  /** Tells this replica's commits, which its watchers have heard of, from the others'. */
  readonly replica = randomUUID();
  readonly watchers = new Watchers();
  readonly listeners = new Set<(topic: string) => void>();
  readonly #changed: string[] = [];

  readonly hear: Hear = (channel, payload) => {
    if (channel !== COMMITS_CHANNEL) {
      for (const listener of this.listeners) listener(payload);
    } else if (!payload.startsWith(this.replica)) {
      // The keys of one commit come one by one, and are passed on together.
      if (this.#changed.push(payload.slice(this.replica.length)) > 1) return;
      setImmediate(() => void this.watchers.tell(this.#changed.splice(0)));
    }
  };
}
