import { isDeepStrictEqual } from 'node:util';
import { lastingSlugOf, type OfSource } from '../../base/lasting-slug.js';
import type { Snapshot } from '../../store/snapshot.js';
import type { Ledger } from '../identity/ledger.js';
import type { CardReader, CrawledPage } from './cards/card-reader.js';
import type { Correction } from './corrections/correction.js';
import { Corrector } from './corrections/corrector.js';
import type { Excludes } from './corrections/exclusions.js';
import type { DownloadCounts } from './download-counter.js';
import type { Library } from './library.js';
import type { LibraryContext } from './library-context.js';
import { MergedLibrary } from './merged-library.js';
import { pagesOf } from './partitions/copy-list.js';
import type { Partitions } from './partitions/partition.js';
import type { DeltaLimit, PartitionBuilder } from './partitions/partition-builder.js';
import { pagesLackingIn, type RetainedBook } from './retention/retained-book.js';
import type { Supplements } from './supplement.js';

/** All that a library follows from. What hasn't changed is the same object as before. */
export interface LibraryInput {
  readonly snapshots: readonly Snapshot[];
  readonly supplements: Supplements;
  readonly sources: readonly OfSource[];
  readonly excludes: Excludes;
  readonly retained: ReadonlyMap<string, RetainedBook>;
  /** In their order. */
  readonly corrections: readonly Correction[];
}

/** The owner's library, and what it is made of. */
export interface Whole {
  readonly library: Library;
  readonly uncorrected: Library;
  /** Those of `context.uncorrected` come first. */
  readonly partitions: Partitions;
  readonly supplements: Supplements;
  readonly context: LibraryContext;
  readonly ledger: Ledger;
}

/** Some pages' books, as the sources give them. */
interface Merged {
  readonly pages: readonly CrawledPage[];
  readonly partitions: Partitions;
  readonly ledger: Ledger;
  readonly library: Library;
}

interface Parts {
  readonly partitions: PartitionBuilder;
  readonly cards: CardReader;
  readonly deltaLimit: DeltaLimit;
  downloadCounts(): DownloadCounts;
}

/** Merges the crawls, adds the retained copies, and corrects. It skips each step that it can. */
export class LibraryBuilder {
  readonly #parts: Parts;
  readonly #corrector: Corrector;
  #last?: { input: LibraryInput; crawled: Merged; retained: Merged; whole: Whole };

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#corrector = new Corrector(parts.deltaLimit);
  }

  /** Gives the last result again if nothing in it would differ. Its calls must not overlap. */
  async build(input: LibraryInput): Promise<Whole> {
    const last = this.#last;
    const same = (key: keyof LibraryInput): boolean => input[key] === last?.input[key];
    // Without the retained copies first, so that a book that is back takes over their id.
    const isCurrent =
      last && same('supplements') && haveSameVersions(input.snapshots, last.input.snapshots);
    const crawled = isCurrent ? last.crawled : await this.#merge(pagesOf(input.snapshots), input);

    const lacking = pagesLackingIn(crawled.library, input.retained, input.sources);
    const retainedBefore = last?.retained.pages.slice(crawled.pages.length);
    let retained = crawled;
    if (isCurrent && isDeepStrictEqual(lacking, retainedBefore)) retained = last.retained;
    else if (isCurrent || lacking.length > 0) {
      retained = await this.#merge([...crawled.pages, ...lacking], input);
    }

    const isCorrected =
      retained === last?.retained && same('corrections') && same('excludes') && same('sources');
    const whole = isCorrected ? last.whole : await this.#correct(retained, input);
    this.#last = { input, crawled, retained, whole };
    return whole;
  }

  /** For when the same pages have other cards. */
  forget(): void {
    this.#last = undefined;
    this.#parts.partitions.dropBase();
  }

  async #merge(pages: readonly CrawledPage[], input: LibraryInput): Promise<Merged> {
    const { supplements } = input;
    const { partitions, ledger } = await this.#parts.partitions.build({ pages, supplements });
    const library = new MergedLibrary(partitions, this.#contextOf(partitions, ledger, input));
    return { pages, partitions, ledger, library };
  }

  async #correct(merged: Merged, input: LibraryInput): Promise<Whole> {
    const { pages, ledger, library: uncorrected } = merged;
    const { supplements, excludes } = input;
    const { partitions, ...corrected } = await this.#corrector.correct(merged.partitions, {
      ...{ ...input, pages, ledger },
      cards: this.#parts.cards,
    });
    const context = {
      ...this.#contextOf(merged.partitions, ledger, input),
      ...corrected,
      excludes,
    };
    const library = new MergedLibrary(partitions, context);
    return { library, uncorrected, partitions, supplements, context, ledger };
  }

  #contextOf(uncorrected: Partitions, ledger: Ledger, input: LibraryInput): LibraryContext {
    const sources = [...input.snapshots, ...input.sources];
    return {
      uncorrected,
      lineOf: (id) => ledger.lineOf(id),
      hiddenCopies: new Map(),
      excludes: new Map(),
      lastingSlugs: new Map(sources.map((source) => [source.slug, lastingSlugOf(source)])),
      downloadCounts: this.#parts.downloadCounts,
    };
  }
}

export function haveSameVersions(one: readonly Snapshot[], other?: readonly Snapshot[]): boolean {
  const [a, b] = [one, other].map((list) =>
    list?.map(({ slug, version }) => `${slug} ${version}`).join(),
  );
  return a === b;
}
