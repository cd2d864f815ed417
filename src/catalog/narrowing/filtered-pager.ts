import { LRUCache } from 'lru-cache';
import type { TreePage } from '../../aggregate/trees/source-trees.js';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import type { Entry } from '../../opds/model.js';
import type { Page, Window } from '../../pagination/window.js';

/** How far a walk through a list has come. */
interface Walk {
  /** In the whole list. */
  position: number;
  /** The visible entries before `position`. */
  shown: number;
  /** The reads in a row that brought none. */
  emptyReads: number;
  readonly items: Entry[];
}

/** A list that is known to end within this many entries is read to its end, to have a total. */
const WORTH_COUNTING = 500;
/** About what a source sends at a time. */
const LIVE_PAGE = 50;
/** After so many pages with nothing visible, a live list counts as ended. */
const MOST_EMPTY_READS = 10;
/** Lists that one reader is paging through at a time. */
const PAGERS_KEPT = 16;

/** One reader's pagers, which hold only while the library and the crawls stay as they are. */
export class Pagers {
  readonly #pagers = new LRUCache({
    max: PAGERS_KEPT,
    memoMethod: (_: string) => new FilteredPager(),
  });

  of(revision: string, list: string): FilteredPager {
    return this.#pagers.memo(`${revision} ${list}`);
  }
}

/**
 * Pages through a list as if its hidden entries had never been there. It remembers where each page
 * that it has served ends, so the next one costs no more than the first.
 */
class FilteredPager {
  /** Positions in the whole list, by the number of visible entries before them. */
  readonly #pageEnds = new Map<number, number>([[0, 0]]);

  async read(
    window: Window,
    read: (window: Window) => Promise<TreePage>,
    hidden: (entries: readonly Entry[]) => Promise<readonly boolean[]>,
  ): Promise<{ view: TreePage; isAllHidden: boolean }> {
    const slice = new TimeSlice();
    const walk = this.#startBefore(window.offset);
    let [stored, limit] = [true, window.limit];
    for (;;) {
      const { head, page, ...part } = await read({ offset: walk.position, limit });
      this.#take(page.items, await hidden(page.items), walk, window);
      stored &&= part.stored;
      const isEnd = page.items.length === 0 || walk.position === page.total;
      if (isEnd || isEnough(walk, page, window)) {
        const shown = { ...window, items: walk.items, total: isEnd ? walk.shown : undefined };
        const isAllHidden = walk.shown === 0 && walk.position > 0;
        return { view: { head, page: shown, stored }, isAllHidden };
      }
      limit = page.total === undefined ? Math.max(limit, LIVE_PAGE) : nextLimit(walk, window);
      if (slice.spent) await slice.pause();
    }
  }

  #startBefore(offset: number): Walk {
    const shown = [...this.#pageEnds.keys()].reduce((best, at) =>
      at <= offset && at > best ? at : best,
    );
    return { shown, position: this.#pageEnds.get(shown) ?? 0, emptyReads: 0, items: [] };
  }

  #take(entries: readonly Entry[], isHidden: readonly boolean[], walk: Walk, window: Window): void {
    let end: number | undefined;
    walk.emptyReads++;
    for (const [at, entry] of entries.entries()) {
      walk.position++;
      if (isHidden[at]) continue;
      walk.emptyReads = 0;
      if (walk.shown++ < window.offset || walk.items.length === window.limit) continue;
      walk.items.push(entry);
      end = walk.position;
    }
    if (end) this.#pageEnds.set(window.offset + walk.items.length, end);
  }
}

function isEnough(walk: Walk, last: Page<Entry>, { offset, limit }: Window): boolean {
  // One entry beyond the page shows that there is a next one.
  if (last.total !== undefined) return walk.shown > offset + limit && last.total > WORTH_COUNTING;
  // Reading on would make the reader wait for the source again.
  const isHalfFull = walk.items.length >= Math.min(limit, last.items.length) / 2;
  return isHalfFull || walk.emptyReads >= MOST_EMPTY_READS;
}

/** Somewhat more than is missing, as some of it will be hidden. */
function nextLimit({ shown, emptyReads }: Walk, { offset, limit }: Window): number {
  const missing = offset + limit + 1 - shown;
  const guess = missing > 0 && emptyReads === 0 ? Math.ceil(missing * 1.5) + 4 : WORTH_COUNTING;
  return Math.min(guess, WORTH_COUNTING);
}
