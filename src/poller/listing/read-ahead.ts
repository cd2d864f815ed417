import type { Answer, NextListener } from './page-fetcher.js';

export interface ReadAheadParts {
  readonly fetch: (url: string, onNext: NextListener) => Promise<Answer>;
  /** Whether the crawl's limits allow this page. `uncounted` entries are already on their way. */
  readonly allows: (url: string, pagesAsked: number, uncounted: number) => boolean;
}

/** One being sent, one being parsed, one waiting to be stored. */
const MOST_AHEAD = 3;
/** Short listings are read step by step, so that no request is wasted on one that is left early. */
const PAGES_PER_STEP = 3;
/** Large pages are not read ahead, since their entries would take too much memory. */
const MOST_ENTRIES_AHEAD = 3000;

/** Asks for the pages of a listing before their turn, so that source, parser and store all work. */
export class ReadAhead {
  readonly #parts: ReadAheadParts;
  readonly #asked = new Set<string>();
  readonly #untaken = new Map<string, Promise<Answer>>();
  #coming: { readonly url: string; readonly entries: number } | undefined;
  #taken = 0;

  constructor(parts: ReadAheadParts) {
    this.#parts = parts;
  }

  hasAsked(url: string): boolean {
    return this.#untaken.has(url);
  }

  take(url: string): Promise<Answer> {
    const answer = this.#untaken.get(url) ?? this.#ask(url);
    this.#untaken.delete(url);
    this.#taken++;
    this.#goOn();
    return answer;
  }

  /** Pages that were asked for in vain still arrive, but lead no further. */
  stop(): void {
    this.#taken = 0;
  }

  #ask(url: string): Promise<Answer> {
    this.#asked.add(url);
    return this.#parts.fetch(url, (next, entries) => {
      if (this.#asked.has(next)) return;
      this.#coming = { url: next, entries };
      this.#goOn();
    });
  }

  #goOn(): void {
    const ahead = this.#untaken.size;
    const room = ahead < Math.min(MOST_AHEAD, Math.floor(this.#taken / PAGES_PER_STEP));
    if (!room || !this.#coming || this.#asked.has(this.#coming.url)) return;
    const { url, entries } = this.#coming;
    const uncounted = (ahead + 1) * entries;
    if (uncounted > MOST_ENTRIES_AHEAD || !this.#parts.allows(url, this.#asked.size, uncounted)) {
      return;
    }
    const answer = this.#ask(url);
    this.#untaken.set(url, answer);
    // Whoever takes it hears of a failure. If nobody does, it doesn't matter.
    answer.catch(() => undefined);
  }
}
