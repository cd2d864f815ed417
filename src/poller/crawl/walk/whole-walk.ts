import pLimit from 'p-limit';
import { FingerprintSet } from '../../../base/typed-lists/fingerprint-set.js';
import { folderLink } from '../../../opds/links.js';
import { enters, isTrap } from '../../crawl-plan.js';
import { type Folder, promisesAll, spread, widestFirst } from '../../listing/folder-order.js';
import type { Answer } from '../../listing/page-fetcher.js';
import type { SourcePage } from '../../listing/source-page.js';
import { MAX_PAGES } from '../crawl-budget.js';
import { type ListingContext, type ListingResult, readListing } from '../read-listing.js';
import { Branch } from './branch.js';

export const LISTINGS_AT_ONCE = 3;

/**
 * How many known books, in how many folders, show that a branch only repeats. A listing of more
 * than `longestMenu` folders is an index, such as of authors, and is sampled.
 */
const PROOF = { books: 60, folders: 9, longestMenu: 20 };
const PROOF_BESIDE_A_FULL_LIST = { books: 1, folders: 3, longestMenu: 8 };

/**
 * Reads a catalog of unknown shape. Most list each book many times over, by author, series and tag,
 * so it goes one branch at a time, the widest first, and tries a sample of each.
 */
export class WholeWalk {
  readonly results = new Map<string, ListingResult>();
  readonly #context: ListingContext;
  readonly #limit = pLimit(LISTINGS_AT_ONCE);
  readonly #entered = new Set<string>();
  readonly #titles = new Map<string, string>();
  readonly #known = new FingerprintSet();
  /** The first book of each listing. */
  readonly #firstBooks = new FingerprintSet();
  /** A folder of the root that says it has all books, and how many were known at its end. */
  #fullList: { readonly url: string; readonly books: number } | undefined;
  #postponed: { readonly branch: Branch; resume(): Promise<unknown> }[] = [];

  constructor(context: ListingContext) {
    this.#context = context;
  }

  async run(rootAnswer: Answer): Promise<void> {
    const { url } = this.#context.source;
    this.#entered.add(url);
    await this.#explore({ url, title: '' }, new Branch(), rootAnswer);
    // What was left in an index is read after all, if another part of it had new books.
    for (;;) {
      const due = this.#postponed.filter(({ branch }) => branch.isFruitful);
      if (due.length === 0) return;
      this.#postponed = this.#postponed.filter(({ branch }) => !branch.isFruitful);
      await pLimit(LISTINGS_AT_ONCE).map(due, ({ resume }) => resume());
    }
  }

  /** Undefined again once a book has turned up that it lacks. */
  get fullList(): string | undefined {
    return this.#fullList?.books === this.#known.size ? this.#fullList.url : undefined;
  }

  get #proof(): typeof PROOF {
    return this.fullList ? PROOF_BESIDE_A_FULL_LIST : PROOF;
  }

  async #enter(folders: readonly Folder[], parent: Branch): Promise<void> {
    await pLimit(LISTINGS_AT_ONCE).map(folders, async (folder) => {
      const isFull = this.#entered.size >= MAX_PAGES;
      if (isFull || this.#entered.has(folder.url) || parent.leadsNowhere) return;
      this.#entered.add(folder.url);
      await this.#explore(folder, new Branch(parent));
    });
  }

  async #explore(folder: Folder, branch: Branch, first?: Answer): Promise<void> {
    const watch = this.#watcher(folder, branch);
    const result = await this.#limit(() =>
      readListing({ ...this.#context, watch }, folder.url, first),
    );
    this.results.set(folder.url, result);
    // During an outage every stored listing must be kept, however many there are.
    if (!result.failure) branch.countListing();
    const hasBooks = branch.fresh + branch.repeated > 0;
    const isFlat = result.whole && result.folders.length === 0 && hasBooks;
    if (branch.level === 1 && isFlat && promisesAll(folder)) {
      this.#fullList = { url: folder.url, books: this.#known.size };
    }

    const folders = [...result.folders, ...result.groups.filter((url) => !isTrap(url))]
      .filter((url) => !this.#entered.has(url) && enters(this.#context.plan, url, branch.level))
      .map((url) => ({ url, title: this.#titles.get(url) ?? '' }));
    const longestMenu = (branch.level > 0 ? this.#proof : PROOF).longestMenu;
    branch.isIndex = folders.length > longestMenu;
    if (branch.isIndex) return this.#sample(folders, branch);
    for (const each of widestFirst(folders)) await this.#enter([each], branch);
  }

  async #sample(folders: readonly Folder[], branch: Branch): Promise<void> {
    const order = spread(folders);
    let tried = 0;
    for (; tried < order.length && !branch.isFruitful; tried += LISTINGS_AT_ONCE) {
      if (tried >= this.#proof.folders && branch.repeated >= this.#proof.books) {
        this.#postponed.push({ branch, resume: () => this.#enter(folders, branch) });
        return;
      }
      await this.#enter(order.slice(tried, tried + LISTINGS_AT_ONCE), branch);
    }
    await this.#enter(folders, branch);
  }

  /** Counts a listing's books page by page, and says whether to go on. */
  #watcher(folder: Folder, branch: Branch): (page: SourcePage) => boolean {
    let mustFinish = branch.level === 0 || promisesAll(folder);
    let isFirst = true;
    return (page) => {
      const books = this.#count(page, branch);
      const [firstBook] = books;
      // "All" often starts with the very books of "Recent", and the others follow.
      if (isFirst && firstBook !== undefined) {
        mustFinish ||= this.#firstBooks.has(firstBook) && !this.fullList;
        this.#firstBooks.add(firstBook);
      }
      isFirst = false;
      mustFinish ||= books.length < page.entries.length || (page.total ?? 0) > this.#known.size;
      const onlyRepeats = branch.fresh === 0 && branch.repeated >= this.#proof.books;
      if (mustFinish || !onlyRepeats || !page.next || branch.isFruitful) return true;
      this.#postponed.push({ branch, resume: () => this.#explore(folder, branch) });
      return false;
    };
  }

  #count(page: SourcePage, branch: Branch): number[] {
    const books = page.entries.filter(({ isBook }) => isBook).map(({ identity }) => identity);
    const before = this.#known.size;
    for (const book of books) this.#known.add(book);
    const fresh = this.#known.size - before;
    branch.countBooks(fresh, books.length - fresh);
    for (const { href, title } of titledFolders(page)) this.#titles.set(href, title);
    return books;
  }
}

function titledFolders({ content }: SourcePage): readonly { href: string; title: string }[] {
  if (!('entries' in content)) return content.folders;
  return content.entries.flatMap((entry) => {
    const href = folderLink(entry)?.href;
    return href ? { href, title: entry.title } : [];
  });
}
