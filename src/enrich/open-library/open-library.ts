import type { Book } from '../../aggregate/library/library.js';
import type { Supplements } from '../../aggregate/library/supplement.js';
import type { Clock } from '../../base/clock.js';
import type { Logger } from '../../base/logger.js';
import type { OpenLibraryConfig } from '../../config/config.js';
import { Rel } from '../../opds/links.js';
import type { Link } from '../../opds/model.js';
import type { Store } from '../../store/store.js';
import type { Connector } from '../../upstream/connector.js';
import type { Upstream } from '../../upstream/upstream.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import type { Filling, Gap, GapFiller, GapFillerStatus } from '../gap-filler.js';
import { Answers } from './answers.js';
import { asSource, NAME, searchWorks } from './client.js';
import { Pace } from './pace.js';
import { type Batch, Questions } from './questions.js';
import type { Work } from './works.js';

export interface OpenLibraryParts {
  readonly store: Store;
  readonly clock: Clock;
  readonly logger: Logger;
  readonly connector: Connector;
  readonly contact?: string;
  readonly onChange: (supplements: Supplements) => void;
}

const SIZES = [
  [Rel.image, 'L'],
  [Rel.thumbnail, 'M'],
] as const;
/** The request's own fault, which no second try would mend. */
const REFUSED = [400, 414, 422];
const TOO_MANY = 429;

/** Asks Open Library, in the background, about the gaps in books that readers have listed. */
export class OpenLibrary implements GapFiller {
  readonly name = NAME;
  readonly covers: Upstream;
  readonly #api: Upstream;
  readonly #parts: OpenLibraryParts & { readonly signal: AbortSignal };
  readonly #stopping = new AbortController();
  readonly #questions = new Questions();
  readonly #answers: Answers;
  readonly #pace: Pace;
  #asking?: Promise<void>;

  constructor({ url, coversUrl }: OpenLibraryConfig, parts: OpenLibraryParts) {
    const { store, connector } = parts;
    const { signal } = this.#stopping;
    this.#parts = { ...parts, signal };
    this.#api = connector.connect(asSource(url));
    this.covers = connector.connect(asSource(coversUrl));
    this.#answers = new Answers(store, () => this.#publish());
    this.#pace = new Pace(this.#parts);
  }

  get status(): GapFillerStatus {
    const { error, until } = this.#pace.pause;
    const working = this.#asking ? 'asking' : 'ok';
    return {
      state: error ? 'error' : working,
      waiting: this.#questions.size,
      found: this.#answers.facts.size,
      missed: this.#answers.misses,
      error: error ?? null,
      nextTry: error ? new Date(until).toISOString() : null,
    };
  }

  fill(book: Book, gaps: readonly Gap[]): Filling | undefined {
    if (!this.#answers.covers(book.id, book, this.#parts.clock.now())) this.#ask(book);
    const facts = this.#answers.facts.get(book.id);
    if (!facts || gaps.every((gap) => facts[gap] === undefined)) return undefined;
    const forGap = <G extends Gap>(gap: G) => (gaps.includes(gap) ? facts[gap] : undefined);
    return {
      description: forGap('description'),
      subjects: forGap('subjects'),
      year: forGap('year'),
      images: this.#images(forGap('cover')),
    };
  }

  async load(): Promise<void> {
    await this.#answers.stored.load();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#asking;
    this.#answers.stored.close();
    await Promise.all([this.#api.close(), this.covers.close()]);
  }

  #images(cover: number | undefined): Link[] {
    if (cover === undefined) return [];
    // Without `default=false`, a cover that is gone comes as a blank image.
    return SIZES.map(([rel, size]) => ({
      rel,
      href: `${this.covers.source.url}b/id/${cover}-${size}.jpg?default=false`,
      type: 'image/jpeg',
    }));
  }

  #ask(book: Book): void {
    const { signal, logger } = this.#parts;
    this.#questions.add(book.id, book);
    if (this.#asking || signal.aborted || this.#questions.size === 0) return;
    this.#asking = this.#askAll()
      .catch((error: Error) => {
        if (!signal.aborted) logger.warn(`${NAME} is not asked for now: ${error.message}`);
      })
      .finally(() => {
        this.#asking = undefined;
      });
  }

  async #askAll(): Promise<void> {
    while (this.#questions.size > 0) await this.#pace.inTurn(() => this.#askNext());
  }

  /** Whether it sent a request. */
  async #askNext(): Promise<boolean> {
    const waiting = this.#questions.size;
    // Another replica may have asked meanwhile.
    await this.load();
    this.#dropAnswered();
    const batch = this.#questions.next();
    if (!batch || this.#questions.size < waiting) return false;

    await this.#answers.save(batch.settle(await this.#search(batch)), this.#parts.clock.now());
    this.#dropAnswered();
    return true;
  }

  async #search(batch: Batch): Promise<Work[]> {
    try {
      const works = await searchWorks(this.#api, batch.search, this.#parts);
      this.#questions.noteSuccess();
      return works;
    } catch (error) {
      if (!(error instanceof UpstreamError)) throw error;
      if (REFUSED.includes(error.details.status ?? 0)) return [];
      this.#parts.logger.warn(`${NAME}: ${error.message}`);
      this.#questions.postpone(batch);
      if (error.details.status !== TOO_MANY && this.#questions.isHopeless(batch)) return [];
      throw error;
    }
  }

  #dropAnswered(): void {
    const now = this.#parts.clock.now();
    this.#questions.dropAnswered((id, book) => this.#answers.covers(id, book, now));
  }

  #publish(): void {
    if (!this.#parts.signal.aborted) this.#parts.onChange(new Map(this.#answers.facts));
  }
}
