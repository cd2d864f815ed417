import type { TreePage } from '../../aggregate/trees/source-trees.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import type { Entry } from '../../opds/model.js';
import type { Window } from '../../pagination/window.js';

type Read = (window: Window) => Promise<TreePage>;
export type Judge = (entries: readonly Entry[]) => readonly boolean[];

/** A list that is known to end within this many entries is read to its end, to have a total. */
const WORTH_COUNTING = 500;
/** Pages of a live source that may hold nothing visible, before the list counts as ended. */
const MOST_BARREN_READS = 10;

/**
 * Pages through a list as if its hidden entries had never been there. It remembers where each page
 * that it has served ends, so the next one costs no more than the first.
 */
export class Sieve {
  /** By the count of visible entries before it, a position in the whole list. */
  readonly #landmarks = new Map<number, number>([[0, 0]]);
  #holdsOnlyHidden = false;

  get holdsOnlyHidden(): boolean {
    return this.#holdsOnlyHidden;
  }

  async read(window: Window, read: Read, hidden: Judge): Promise<TreePage> {
    const { offset, limit } = window;
    const slice = new TimeSlice();
    const items: Entry[] = [];
    let [shown, position] = this.#landmarkBefore(offset);
    let [stored, barren, size] = [true, 0, limit];
    for (;;) {
      const part = await read({ offset: position, limit: size });
      const { items: entries, total } = part.page;
      const isHidden = hidden(entries);
      const shownBefore = shown;
      let landmark: number | undefined;
      for (const [at, entry] of entries.entries()) {
        if (isHidden[at]) continue;
        shown++;
        if (shown <= offset || shown > offset + limit) continue;
        items.push(entry);
        landmark = position + at + 1;
      }
      if (landmark) this.#landmarks.set(offset + items.length, landmark);
      position += entries.length;
      stored &&= part.stored;
      barren = shown === shownBefore ? barren + 1 : 0;

      const isEnd = entries.length === 0 || position >= (total ?? Number.POSITIVE_INFINITY);
      const isEnough =
        total === undefined
          ? // Reading on would make the reader wait for the source again.
            items.length >= Math.min(limit, entries.length) / 2 || barren >= MOST_BARREN_READS
          : // One entry beyond the page shows that there is a next one.
            shown > offset + limit && total > WORTH_COUNTING;
      if (isEnd || isEnough) {
        this.#holdsOnlyHidden = shown === 0 && position > 0;
        return { head: part.head, page: { ...window, items, total: isEnd ? shown : undefined }, stored };
      }
      if (total !== undefined) size = nextSize(offset + limit + 1 - shown, barren);
      if (slice.spent) await slice.pause();
    }
  }

  #landmarkBefore(offset: number): [shown: number, position: number] {
    return [...this.#landmarks].reduce((best, mark) => (mark[0] <= offset && mark[0] > best[0] ? mark : best));
  }
}

/** Somewhat more than is missing, as some will be hidden; all we can where so far everything was. */
function nextSize(missing: number, barren: number): number {
  return missing > 0 && barren === 0 ? Math.min(Math.ceil(missing * 1.5) + 4, WORTH_COUNTING) : WORTH_COUNTING;
}
