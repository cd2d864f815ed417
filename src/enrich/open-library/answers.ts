import { DAY } from '../../base/clock.js';
import { fingerprint } from '../../base/hash.js';
import { Collection } from '../../store/collection.js';
import { LiveMap } from '../../store/live-map.js';
import type { Store } from '../../store/store.js';
import type { Facts } from './facts.js';
import type { Asked } from './works.js';

/** A stored record. Without facts it is a miss. */
interface Answer {
  readonly at: number;
  /** Of what was asked, so that a book whose title or ISBN was corrected is asked about anew. */
  readonly asked: number;
  readonly facts?: Facts;
}

const MISS_STANDS_FOR = 90 * DAY;

/** What Open Library has said of each book, by its id. */
export class Answers {
  readonly stored: LiveMap<Answer>;
  readonly #facts = new Map<string, Facts>();

  constructor(store: Store, onFacts: () => void) {
    this.stored = new LiveMap(new Collection<Answer>(store, 'open-library:'), (ids) => {
      if (ids.filter((id) => this.#takeFacts(id)).length > 0) onFacts();
    });
  }

  get facts(): ReadonlyMap<string, Facts> {
    return this.#facts;
  }

  get misses(): number {
    return this.stored.records.size - this.#facts.size;
  }

  covers(id: string, book: Asked, now: number): boolean {
    const answer = this.stored.records.get(id);
    if (!answer) return false;
    // Not at once, as readers who see different copies of a book would take turns for ever.
    if (answer.asked !== fingerprintOf(book)) return now - answer.at < DAY;
    return answer.facts !== undefined || now - answer.at < MISS_STANDS_FOR;
  }

  save(found: readonly Found[], at: number): Promise<void> {
    return this.stored.collection.setMany(
      found.map(({ id, book, facts }) => [id, { at, asked: fingerprintOf(book), facts }]),
    );
  }

  /** False for a miss that changes nothing. */
  #takeFacts(id: string): boolean {
    const facts = this.stored.records.get(id)?.facts;
    return facts ? Boolean(this.#facts.set(id, facts)) : this.#facts.delete(id);
  }
}

export interface Found {
  readonly id: string;
  readonly book: Asked;
  readonly facts?: Facts;
}

function fingerprintOf({ title, authors, isbns }: Asked): number {
  return fingerprint(`${title}\n${authors[0]}\n${isbns[0]}`);
}
