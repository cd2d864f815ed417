import type { PageHead } from '../../store/page-store.js';
import type { PageRef } from '../../store/snapshot.js';
import type { HeldEntry, HeldPage } from './held-listing.js';
import type { PageWriter } from './page-writer.js';
import { type DraftEntry, isHeld } from './source-page.js';

const USUAL_SIZE = 100;
const SMALLEST = 50;
const LARGEST = 150;

/** Only a listing's first page carries the feed's own fields. */
const NO_FEED: PageHead['feed'] = { id: '', title: '', links: [], facets: [] };

/**
 * Cuts a listing's entries into stored pages. Where they run as in a page that is stored already,
 * that page is kept, and with it all that was derived from it.
 */
export class PageCutter {
  readonly pages: HeldPage[] = [];
  readonly #writer: PageWriter;
  readonly #feed: PageHead['feed'];
  #pending: DraftEntry[] = [];
  /** How many of the last pending entries are the beginning of one stored page. */
  #run = 0;
  #lastCut: readonly DraftEntry[] = [];

  constructor(writer: PageWriter, feed: PageHead['feed']) {
    this.#writer = writer;
    this.#feed = feed;
  }

  async add(entries: readonly DraftEntry[]): Promise<void> {
    for (const entry of entries) {
      const held = isHeld(entry) ? entry : undefined;
      this.#run = held && (held.position === 0 || this.#continuesRun(held)) ? held.position + 1 : 0;
      this.#pending.push(entry);
      if (held && this.#run === held.page.ref.count) await this.#endRun(held.page);
      while (this.#pending.length - this.#run >= LARGEST) await this.#write(USUAL_SIZE);
    }
  }

  /** The pages so far, and a provisional one of the pending entries, which stay pending. */
  async pagesSoFar(): Promise<PageRef[]> {
    const refs = this.pages.map(({ ref }) => ref);
    if (this.#pending.length === 0 && refs.length > 0) return refs;
    const { ref } = await this.#writer.write(this.#nextFeed, this.#pending);
    return [...refs, ref];
  }

  async finish(): Promise<void> {
    const left = this.#pending.length;
    // Or a listing that grows at its end would gain a page with each book.
    if (left > 0 && left < SMALLEST && this.#lastCut.length + left < LARGEST) {
      this.pages.pop();
      this.#pending.unshift(...this.#lastCut);
    }
    while (this.#pending.length >= LARGEST) await this.#write(USUAL_SIZE);
    if (left > 0 || this.pages.length === 0) await this.#write(this.#pending.length);
  }

  #continuesRun({ page, position }: HeldEntry): boolean {
    const last = this.#pending.at(-1);
    return position === this.#run && !!last && isHeld(last) && last.page.ref.key === page.ref.key;
  }

  async #endRun(page: HeldPage): Promise<void> {
    const { count } = page.ref;
    const gap = this.#pending.length - count;
    this.#run = 0;
    // A few new entries join their neighbours, so that pages don't crumble as books arrive.
    if (gap > 0 && gap < SMALLEST && count <= LARGEST) return;
    if (gap > 0) await this.#write(gap);
    if (this.pages.length === 0 && !isSameFeed(page.head.feed, this.#feed)) {
      if (count <= LARGEST) await this.#write(count);
    } else {
      this.pages.push(await this.#writer.keep(page, this.#cut(count)));
    }
  }

  async #write(count: number): Promise<void> {
    this.pages.push(await this.#writer.write(this.#nextFeed, this.#cut(count)));
  }

  get #nextFeed(): PageHead['feed'] {
    return this.pages.length === 0 ? this.#feed : NO_FEED;
  }

  #cut(count: number): readonly DraftEntry[] {
    this.#lastCut = this.#pending.splice(0, count);
    return this.#lastCut;
  }
}

/** But for what servers make up at each request. */
function isSameFeed(...feeds: [PageHead['feed'], PageHead['feed']]): boolean {
  const [a, b] = feeds.map((feed) => JSON.stringify({ ...feed, id: '', updated: '' }));
  return a === b;
}
