import type { Watcher } from './store.js';

/** Passes the keys of a commit on to those who watch their prefix. */
export class Watchers {
  readonly #all = new Set<{ readonly prefix: string; readonly watcher: Watcher }>();

  add(prefix: string, watcher: Watcher): () => void {
    const entry = { prefix, watcher };
    this.#all.add(entry);
    return () => void this.#all.delete(entry);
  }

  /** It never fails: the change is stored, whatever a watcher makes of it. */
  async tell(keys: readonly string[] | undefined): Promise<void> {
    await Promise.allSettled(
      [...this.#all].map(async ({ prefix, watcher }) => {
        const theirs = keys?.filter((key) => key.startsWith(prefix));
        if (theirs?.length !== 0) await watcher(theirs);
      }),
    );
  }
}
