import type { Logger } from '../../../base/logger.js';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import { QueryError } from '../../../search/search-request.js';
import type { CardReader } from '../cards/card-reader.js';
import { closedLibrary } from '../empty-library.js';
import type { Library } from '../library.js';
import type { Whole } from '../library-builder.js';
import { Hide } from './hide.js';
import { type Restriction, ViewBuilder } from './view-builder.js';

/** What a reader may see. */
export interface Rule {
  /** Slugs. All if absent. */
  readonly sources?: readonly string[];
  /** A query whose hits are hidden. */
  readonly hide?: string;
}

export interface NamedRule extends Rule {
  readonly name: string;
}

/** The view of all readers with one rule. */
interface Slot {
  readonly restriction: Restriction;
  built?: { readonly library: Library; readonly of: Whole };
  /** The requests that wait for it to be built for the first time. */
  readonly waiting: (() => void)[];
}

/** Holds the restricted readers' libraries. Each is replaced as soon as its next one is built. */
export class Views {
  readonly #builder: ViewBuilder;
  readonly #logger: Logger;
  readonly #whole: Slot = { restriction: {}, waiting: [] };
  #slots = new Map<string, Slot>();
  #keys: ReadonlyMap<string, string> = new Map();
  #revision = 0;

  constructor(cards: CardReader, logger: Logger) {
    this.#builder = new ViewBuilder(cards);
    this.#logger = logger;
  }

  /** Changes with any view. */
  get revision(): number {
    return this.#revision;
  }

  set(rules: readonly NamedRule[]): void {
    const before = this.#slots;
    const slotOf = (rule: Rule): Slot =>
      before.get(keyOf(rule)) ?? { restriction: restrictionOf(rule), waiting: [] };
    this.#slots = new Map(rules.map((rule) => [keyOf(rule), slotOf(rule)]));
    this.#keys = new Map(rules.map((rule) => [rule.name, keyOf(rule)]));
    this.#revision++;
    for (const [key, slot] of before) if (!this.#slots.has(key)) wake(slot);
  }

  /** It shows nothing until it has been built for the reader's present rule. */
  of(name: string): Library {
    return this.#slotOf(name)?.built?.library ?? closedLibrary;
  }

  /** A reader without a rule needs only the owner's library. */
  isReadyFor(name: string): boolean {
    return (this.#slotOf(name) ?? this.#whole).built !== undefined;
  }

  /** Asking for a view moves it to the front of those that are yet to be built. */
  untilReadyFor(name: string): Promise<void> {
    if (this.isReadyFor(name)) return Promise.resolve();
    return new Promise((resolve) => (this.#slotOf(name) ?? this.#whole).waiting.push(resolve));
  }

  async catchUp(whole: Whole, signal: AbortSignal): Promise<void> {
    this.#whole.built = { library: whole.library, of: whole };
    wake(this.#whole);
    const slice = new TimeSlice();
    for (;;) {
      const behind = [...this.#slots.values()].filter(({ built }) => built?.of !== whole);
      const slot = behind.find(({ waiting }) => waiting.length > 0) ?? behind[0];
      if (!slot) break;
      signal.throwIfAborted();
      slot.built = { library: await this.#buildOrClose(whole, slot.restriction), of: whole };
      this.#revision++;
      wake(slot);
      if (slice.spent) await slice.pause();
    }
    const inUse = [...this.#slots.values()].flatMap(({ restriction }) => restriction.visible ?? []);
    this.#builder.keepOnly(whole, inUse);
  }

  /** For a rule that nobody has yet. Throws `QueryError` if its query is past the limits. */
  preview(whole: Whole, rule: Rule): Promise<Library> {
    return this.#builder.build(whole, restrictionOf(rule));
  }

  #slotOf(name: string): Slot | undefined {
    return this.#slots.get(this.#keys.get(name) ?? '');
  }

  async #buildOrClose(whole: Whole, restriction: Restriction): Promise<Library> {
    try {
      return await this.#builder.build(whole, restriction);
    } catch (error) {
      if (!(error instanceof QueryError)) throw error;
      const query = restriction.hide?.query;
      this.#logger.error(`Readers with hide: ${query} see no books. ${error.message}`);
      return closedLibrary;
    }
  }
}

function wake({ waiting }: Slot): void {
  for (const resolve of waiting.splice(0)) resolve();
}

function restrictionOf({ sources, hide }: Rule): Restriction {
  return { visible: sources && new Set(sources), hide: hide ? new Hide(hide) : undefined };
}

function keyOf({ sources, hide }: Rule): string {
  return JSON.stringify([sources?.toSorted(), hide]);
}
