import type { Listing } from '../../store/snapshot.js';
import type { ListingDraft } from '../listing/listing-draft.js';

/** The listings of a crawl that is under way, in the order in which it entered them. */
export class PartialCrawl {
  readonly #listings = new Map<string, ListingDraft | Listing>();

  begin(url: string, draft: ListingDraft): void {
    this.#listings.set(url, draft);
  }

  /** Lets go of the draft, which takes far more memory than its listing. */
  async end(url: string, draft: ListingDraft): Promise<void> {
    this.#listings.set(url, await draft.soFar());
  }

  /** All of their pages are stored when it resolves. */
  async listings(): Promise<Listing[]> {
    const listings: Listing[] = [];
    for (const each of [...this.#listings.values()]) {
      listings.push('url' in each ? each : await each.soFar());
    }
    return listings.filter(({ pages }) => pages.length > 0);
  }
}
