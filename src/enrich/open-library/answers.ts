import { DAY } from '../../base/clock.js';
import { fingerprint } from '../../base/hash.js';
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

const PREFIX = 'open-library:';
const MISS_STANDS_FOR = 90 * DAY;
const RECORDS_PER_QUERY = 500;

/** What Open Library has said of each book, by its id. */
export class Answers {
  readonly #store: Store;
  readonly #answers = new Map<string, Answer>();
  readonly #facts = new Map<string, Facts>();

  constructor(store: Store) {
    this.#store = store;
  }

  get facts(): ReadonlyMap<string, Facts> {
    return this.#facts;
  }

  get misses(): number {
    return this.#answers.size - this.#facts.size;
  }

  covers(id: string, book: Asked, now: number): boolean {
    const answer = this.#answers.get(id);
    if (!answer) return false;
    // Not at once, as readers who see different copies of a book would take turns for ever.
    if (answer.asked !== markOf(book)) return now - answer.at < DAY;
    return answer.facts !== undefined || now - answer.at < MISS_STANDS_FOR;
  }

  /** Takes in what an earlier run or another replica has stored. True if any facts have changed. */
  async load(ids?: readonly string[]): Promise<boolean> {
    const keys = ids?.map((id) => PREFIX + id) ?? (await this.#store.keys(PREFIX));
    let changed = false;
    for (let from = 0; from < keys.length; from += RECORDS_PER_QUERY) {
      const some = keys.slice(from, from + RECORDS_PER_QUERY);
      for (const [at, text] of (await this.#store.getMany(some)).entries()) {
        const id = some[at]?.slice(PREFIX.length);
        if (id && text) changed = this.#take(id, JSON.parse(text) as Answer) || changed;
      }
    }
    return changed;
  }

  /** True if any facts have changed. */
  async save(found: readonly Found[], now: number): Promise<boolean> {
    const answers = found.map(
      ({ id, book, facts }) => [id, { at: now, asked: markOf(book), facts }] as const,
    );
    await this.#store.set(answers.map(([id, answer]) => [PREFIX + id, JSON.stringify(answer)]));
    return answers.filter(([id, answer]) => this.#take(id, answer)).length > 0;
  }

  #take(id: string, answer: Answer): boolean {
    const known = this.#answers.get(id);
    if (known?.at === answer.at && known.asked === answer.asked) return false;
    this.#answers.set(id, answer);
    if (!answer.facts) return this.#facts.delete(id);
    this.#facts.set(id, answer.facts);
    return true;
  }
}

export interface Found {
  readonly id: string;
  readonly book: Asked;
  readonly facts?: Facts;
}

function markOf({ title, authors, isbns }: Asked): number {
  return fingerprint(`${title}\n${authors[0]}\n${isbns[0]}`);
}
