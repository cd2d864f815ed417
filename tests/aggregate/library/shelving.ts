import { pino } from 'pino';
import { onTestFinished } from 'vitest';
import { LibraryKeeper } from '../../../src/aggregate/library/library-keeper.js';
import { Rel } from '../../../src/opds/links.js';
import { openStore } from '../../../src/store/open-store.js';
import { PageStore } from '../../../src/store/page-store.js';
import { fakeClock } from '../../support/fake-clock.js';
import { tempDir } from '../../support/temp-dir.js';

export const logger = pino({ level: 'silent' });

/** An entry whose id, unless one is given, follows from its title and author. */
export function book(title, author, { format = 'epub', host = 'books.test', ...more } = {}) {
  const id = more.id ?? `${title}/${author}`;
  const href = `http://${host}/get/${encodeURIComponent(more.file ?? id)}.${format}`;
  const authors = author ? [{ name: author }] : [];
  return { title, authors, links: [{ rel: Rel.acquisition, href }], ...more, id };
}

/** A keeper on a real store, with crawls that the test writes by hand. */
export async function shelving(storage = {}) {
  const clock = fakeClock();
  const store = await openStore({ dir: tempDir(), ...storage }, { clock, logger });
  onTestFinished(() => store.close());
  const pages = new PageStore(store);
  const snapshots = new Map();

  const newKeeper = (overrides = {}) => {
    const keeper = new LibraryKeeper({ store, pages, clock, logger, ...overrides });
    onTestFinished(() => keeper.stop());
    return keeper;
  };
  /** Each list of entries is a listing of one page. */
  const snapshot = async (slug, ...lists) => {
    const listings = [];
    for (const entries of lists) {
      const { key } = await pages.write(slug, {
        id: '',
        title: '',
        links: [],
        facets: [],
        entries,
      });
      listings.push({ url: key, pages: [{ url: key, key, count: entries.length }] });
    }
    const version = listings.map(({ url }) => url).join();
    return { slug, version, createdAt: clock.now(), complete: true, listings };
  };
  const keeper = newKeeper();
  return {
    clock,
    store,
    pages,
    keeper,
    newKeeper,
    snapshot,
    snapshots: () => [...snapshots.values()],
    /** Sources that aren't named keep their last crawl. */
    async crawl(sources) {
      for (const [slug, entries] of Object.entries(sources)) {
        snapshots.set(slug, await snapshot(slug, entries));
      }
      await keeper.update([...snapshots.values()]);
      return keeper.current;
    },
    async restart(overrides) {
      const restarted = newKeeper(overrides);
      await restarted.update([...snapshots.values()]);
      return restarted;
    },
  };
}

export function booksOf(library, request = {}) {
  return library.find({ offset: 0, limit: 500, ...request }).hits.map((hit) => hit.book);
}

export function newestFirst(library) {
  return booksOf(library, { sort: [{ by: 'added', descending: true }] }).map(({ title }) => title);
}
