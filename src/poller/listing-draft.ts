import { fingerprint } from '../base/hash.js';
import { FingerprintSet } from '../base/typed-lists/fingerprint-set.js';
import { entryIdentity } from '../opds/entry-identity.js';
import type { Feed } from '../opds/model.js';
import type { PageRef } from '../store/snapshot.js';
import { safeFolders } from './crawl-plan.js';
import type { StoredPage } from './page-fetcher.js';

/** The pages of a listing as they come in, with the entries that they repeat marked. */
export class ListingDraft {
  readonly pages: PageRef[] = [];
  readonly folders = new Set<string>();
  readonly groups = new Set<string>();
  readonly #seen = new FingerprintSet();
  #count = 0;

  /** Of entries, without the repeated ones. */
  get count(): number {
    return this.#count;
  }

  wouldGainFrom({ entries }: Feed): boolean {
    return entries.some((entry) => !this.#seen.has(fingerprint(entryIdentity(entry))));
  }

  /** Returns whether it had anything new. If not, it is left out, unless it is the first. */
  add({ ref, head }: StoredPage): boolean {
    const repeated: number[] = [];
    head.identities.forEach((identity, position) => {
      if (this.#seen.has(identity)) repeated.push(position);
    });
    const gained = head.identities.length - repeated.length;
    if (gained === 0 && this.pages.length > 0) return false;
    this.pages.push({ ...ref, repeated: repeated.length > 0 ? repeated : undefined });
    this.#count += gained;
    for (const identity of head.identities) this.#seen.add(identity);
    for (const url of safeFolders(head)) this.folders.add(url);
    for (const url of head.groups ?? []) this.groups.add(url);
    return gained > 0;
  }
}
