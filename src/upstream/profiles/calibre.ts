import { folder, type Profile } from './profile.js';

const BOOK_LIST_ID = /^calibre-(?:all|search|category):/;

export const calibre: Profile = {
  name: 'Calibre',
  catalogs: ['opds'],
  emptyIsNotFound: true,

  dialect: (feedId) => (BOOK_LIST_ID.test(feedId) ? { listsColumns: true } : undefined),

  /** "By Newest" of each library, unless the source's URL picks one. */
  listings(root) {
    const [newest] = folder(root, /\/opds\/navcatalog\/4f6e6577657374(\?|$)/);
    if (!newest) return [];
    if (new URL(root.url).searchParams.has('library_id')) return [newest];
    const queries = root.folders.flatMap(
      (url) => /\/opds(\?library_id=[^&]+)$/.exec(url)?.[1] ?? [],
    );
    return [...new Set([newest, ...queries.map((query) => new URL(query, newest).href)])];
  },
};
