import type { Logger } from '../../../base/logger.js';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import { QueryError } from '../../../search/search-request.js';
import type { Segment } from '../../../search/segment/segment.js';
import type { CardReader } from '../cards/card-reader.js';
import { closedLibrary } from '../empty-library.js';
import type { Library } from '../library.js';
import { type LibraryContext, MergedLibrary } from '../merged-library.js';
import type { ActivePartition, Partitions } from '../partitions/partition.js';
import type { Supplements } from '../supplement.js';
import { livingOf, type Narrowed, narrow } from './narrow.js';
import { type Rule, View } from './view.js';

export interface NamedRule extends Rule {
  readonly name: string;
}

/** The owner's library, and what it is made of. */
export interface Whole {
  readonly partitions: Partitions;
  readonly supplements: Supplements;
  readonly context: LibraryContext;
}

/** By `keyOf` their rule. */
export type BuiltViews = ReadonlyMap<string, Library>;

/** Makes the viewers' libraries. Those with the same sources share all that is costly. */
export class Views {
  readonly #cards: CardReader;
  readonly #logger: Logger;
  #rules: ReadonlyMap<string, Rule> = new Map();
  /** By a partition's segment and the sources, so a change narrows only its delta. */
  readonly #narrowed = new WeakMap<Segment, Map<string, Narrowed>>();

  constructor(cards: CardReader, logger: Logger) {
    this.#cards = cards;
    this.#logger = logger;
  }

  set(rules: readonly NamedRule[]): void {
    this.#rules = new Map(rules.map((rule) => [rule.name, rule]));
  }

  /** Closed unless it was built for the rule that holds now. */
  of(name: string, built: BuiltViews): Library {
    const rule = this.#rules.get(name);
    return (rule && built.get(keyOf(rule))) ?? closedLibrary;
  }

  areAllIn(built: BuiltViews): boolean {
    return [...this.#rules.values()].every((rule) => built.has(keyOf(rule)));
  }

  async build(whole: Whole): Promise<BuiltViews> {
    const rules = [...this.#rules.values()];
    const built = new Map<string, Library>();
    const slice = new TimeSlice();
    const sourceKeys = new Set(rules.map(sourcesKeyOf));
    for (const key of sourceKeys) {
      const alike = rules.filter((rule) => sourcesKeyOf(rule) === key);
      const partitions = await this.#partitionsOf(alike[0] ?? {}, whole, sourceKeys);
      const unscreened = new MergedLibrary(partitions, whole.context);
      for (const rule of alike) {
        if (built.has(keyOf(rule))) continue;
        built.set(
          keyOf(rule),
          this.#orClosed(rule, () => new View(partitions, rule, unscreened, whole.context)),
        );
        if (slice.spent) await slice.pause();
      }
    }
    return built;
  }

  async #partitionsOf(rule: Rule, whole: Whole, inUse: ReadonlySet<string>): Promise<Partitions> {
    const sources = new Set(rule.sources);
    const living: ActivePartition[] = [];
    for (const partition of whole.partitions) {
      if (!rule.sources || partition.copies.pages.every(({ slug }) => sources.has(slug))) {
        living.push(partition);
        continue;
      }
      const known = [...(this.#narrowed.get(partition.segment) ?? [])];
      const kept = new Map(known.filter(([key]) => inUse.has(key)));
      // The base is narrowed once, whereas each delta has the cards of the one before.
      const cards = partition === whole.partitions[0] ? this.#cards.forgetful() : this.#cards;
      const narrowed =
        kept.get(sourcesKeyOf(rule)) ??
        (await narrow(partition, sources, whole.supplements, cards));
      this.#narrowed.set(partition.segment, kept.set(sourcesKeyOf(rule), narrowed));
      living.push(...livingOf(narrowed, partition));
    }
    const [base = whole.partitions[0], ...others] = living;
    return [base, ...others.filter(({ alive }) => alive.length > 0)];
  }

  #orClosed(rule: Rule, open: () => Library): Library {
    try {
      return open();
    } catch (error) {
      if (!(error instanceof QueryError)) throw error;
      this.#logger.error(`Readers with hide: ${rule.hide} see no books. ${error.message}`);
      return closedLibrary;
    }
  }
}

function sourcesKeyOf({ sources }: Rule): string {
  return JSON.stringify(sources?.toSorted() ?? null);
}

function keyOf(rule: Rule): string {
  return `${sourcesKeyOf(rule)} ${rule.hide ?? ''}`;
}
