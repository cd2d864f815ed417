import { DAY } from '../../base/clock.js';
import type { Source } from '../../config/config.js';
import { settingName } from '../../config/setting-name.js';
import type { Listing } from '../../store/snapshot.js';
import { offLimits } from '../../upstream/profiles/off-limits.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import type { CrawlPlan } from '../crawl-plan.js';
import type { HeldListing } from '../listing/held-listing.js';
import type { DraftedListing, ListingDraft } from '../listing/listing-draft.js';
import { otherPagings } from '../listing/other-pagings.js';
import type { Answer, NextListener } from '../listing/page-fetcher.js';
import { ReadAhead } from '../listing/read-ahead.js';
import { feedOf, type SourcePage } from '../listing/source-page.js';
import type { SourcePass } from '../listing/source-pass.js';
import type { CrawlBudget } from './crawl-budget.js';
import type { PartialCrawl } from './partial-crawl.js';

export interface ListingContext {
  readonly source: Source;
  readonly plan: CrawlPlan;
  readonly budget: CrawlBudget;
  readonly pass: SourcePass;
  readonly now: number;
  readonly partial?: PartialCrawl;
  /** Shown each page once its entries are counted. If it says false, the listing is left there. */
  readonly watch?: (page: SourcePage) => boolean;
}

export interface ListingResult extends DraftedListing {
  /** Whether all of its entries are held. */
  readonly whole: boolean;
  readonly note?: string;
  readonly failure?: UpstreamError;
}

type Ending = Pick<ListingResult, 'whole' | 'note' | 'failure'> &
  Pick<Listing, 'next' | 'shortSince'>;

/** A listing that stays short for so long counts wrongly, and its missing books are gone. */
const DAYS_OF_DOUBT = 3;
const NOTHING_NEW = 'the next links of a listing led to nothing new, so the crawl left it there.';

/** Follows `next` from `url`. `first` is the answer for that URL, if it has been asked already. */
export async function readListing(
  context: ListingContext,
  url: string,
  first?: Answer,
): Promise<ListingResult> {
  const reader = new ListingFollower(context, url);
  context.partial?.begin(url, reader.draft);
  const { next, shortSince, ...ending } = await reader.read(first);
  const drafted = await reader.draft.finish(next);
  await context.partial?.end(url, reader.draft);
  return { ...drafted, ...ending, listing: { ...drafted.listing, shortSince } };
}

class ListingFollower {
  readonly draft: ListingDraft;
  readonly #context: ListingContext;
  readonly #url: string;
  readonly #held: HeldListing;
  readonly #visited = new Set<string>();
  readonly #ahead = new ReadAhead({
    fetch: (url, onNext) => this.#fetch(url, onNext),
    allows: (url, asked, uncounted) =>
      !this.#visited.has(url) &&
      !this.#reasonToStop(url, asked + Number(this.#firstWasGiven), uncounted),
  });
  #firstWasGiven = false;
  /** The most entries that any of its pages said it has. */
  #announced: number | undefined;
  #firstAnnounced: number | undefined;

  constructor(context: ListingContext, url: string) {
    this.#context = context;
    this.#url = url;
    this.#held = context.pass.held(url);
    this.draft = context.pass.draft(this.#held, (head) => context.budget.countEntries(head));
  }

  async read(first?: Answer): Promise<Ending> {
    const spent = !first && this.#context.budget.exhausted();
    if (spent) return { whole: false, note: spent };
    this.#firstWasGiven = first !== undefined;
    try {
      let step = await this.#take(this.#url, first ?? (await this.#ahead.take(this.#url)));
      while (typeof step === 'string') step = await this.#take(step, await this.#ahead.take(step));
      return step;
    } finally {
      this.#ahead.stop();
    }
  }

  /** Returns the URL to go on with, or how the listing ends. */
  async #take(url: string, page: Answer): Promise<string | Ending> {
    if (page instanceof UpstreamError) return this.#failed(url, page);
    const { next } = page;
    this.#visited.add(url);
    this.#noteTotal(page);
    const gained = await this.draft.add(page);
    const goesOn = this.#context.watch?.(page) ?? true;
    if (!next) return this.#lastPage();
    if (!goesOn) return { whole: false, next };
    const isStuck = gained === 0 && !this.#wasPushedOn(page);
    if (isStuck || this.#visited.has(next)) return this.#goesInCircles();
    const note = !this.#ahead.hasAsked(next) && this.#reasonToStop(next, this.#visited.size);
    return note ? { whole: false, next, note } : next;
  }

  #noteTotal({ total, entries }: SourcePage): void {
    if (total === undefined) return;
    this.#firstAnnounced ??= total;
    this.#announced = Math.max(this.#announced ?? 0, total);
    if (entries[0]?.isBook) this.#context.budget.expectBooks(total);
  }

  /** Books that arrive at the top push those that were read already onto later pages. */
  #wasPushedOn({ entries }: SourcePage): boolean {
    const arrivals = (this.#announced ?? 0) - (this.#firstAnnounced ?? 0);
    return entries.length > 0 && this.draft.repeats <= arrivals;
  }

  #fetch(url: string, onNext?: NextListener): Promise<Answer> {
    this.#context.budget.countPage();
    return this.#context.pass.fetcher.fetch(url, this.#held, onNext);
  }

  #reasonToStop(next: string, pagesRead: number, uncounted = 0): string | undefined {
    const { source, plan, budget } = this.#context;
    if (pagesRead >= (this.#url === source.url ? plan.rootPages : plan.listingPages)) {
      const setting = settingName(source, 'max_paginate');
      return `${setting} is ${source.maxPaginate}, so later pages were not read. Set it to 0 for all.`;
    }
    const barred = offLimits(next);
    return barred ? `${barred.reason}, and a listing goes on there.` : budget.exhausted(uncounted);
  }

  get #shortBy(): number {
    return (this.#announced ?? 0) - this.draft.count;
  }

  async #lastPage(): Promise<Ending> {
    const [, second] = this.#visited;
    const pagings = second && this.draft.repeats > 0 ? otherPagings(this.#url, second) : [];
    for (const url of pagings) await this.#readAgain(url);
    if (this.#shortBy <= 0) return { whole: true };
    const short = `a listing announced ${this.#announced} entries but had ${this.draft.count}`;
    const { now } = this.#context;
    const { shortSince = now } = this.#held.listing;
    const inDoubt =
      now - shortSince < DAYS_OF_DOUBT * DAY && this.#shortBy > (await this.#held.shortfall());
    const lost = inDoubt && (await this.draft.keepHeld());
    if (!lost) return { whole: false, note: `${short}.` };
    const failure = new UpstreamError('malformed', `${short}, so none of its books was removed`);
    return { whole: false, note: failure.message, failure, shortSince };
  }

  async #readAgain(start: string): Promise<void> {
    let left = 2 * this.#visited.size;
    for (let url: string | undefined = start; url && this.#shortBy > 0 && left-- > 0; ) {
      if (this.#reasonToStop(url, 0)) return;
      const page: SourcePage | UpstreamError = await this.#fetch(url);
      if (page instanceof UpstreamError) return;
      await this.draft.addEntries(feedOf(page), page.entries);
      url = page.next;
    }
  }

  async #goesInCircles(): Promise<Ending> {
    if (this.#announced !== undefined) {
      if (this.#shortBy <= 0) return { whole: true };
      // Books that arrive in mid-crawl look just like this, if the count is slow to follow.
      await this.draft.keepHeld();
    }
    return { whole: false, note: NOTHING_NEW };
  }

  async #failed(url: string, failure: UpstreamError): Promise<Ending> {
    const { plan } = this.#context;
    const empty = plan.profile?.emptyIsNotFound && plan.listings.includes(url);
    if (empty && failure.details.status === 404) return { whole: true };
    const next = (await this.draft.keepHeld()) > 0 ? this.#held.listing.next : url;
    return { whole: next === undefined, next, failure };
  }
}
