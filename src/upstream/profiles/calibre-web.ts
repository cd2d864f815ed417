import { formatOfName } from '../../opds/file-formats.js';
import type { Entry, Link } from '../../opds/model.js';
import { folder, type Profile } from './profile.js';

/** Every feed of every install has it, and those of the forks too. */
const FEED_ID = 'urn:uuid:2853dacf-ed79-42f5-8e8a-a7bb3d1ae6a2';

export const calibreWeb: Profile = {
  name: 'Calibre-Web',
  catalogs: ['opds'],

  listings(root) {
    if (root.feed.id !== FEED_ID) return [];
    // An account's settings can hide the first.
    const newest = folder(root, /\/opds\/new$/);
    return newest.length > 0 ? newest : folder(root, /\/opds\/books$/, '$&/letter/00');
  },

  dialect: (feedId) =>
    feedId === FEED_ID ? { publishedIsIssued: true, listsColumns: true } : undefined,

  mend: (feed) =>
    feed.id === FEED_ID ? { ...feed, entries: feed.entries.map(withTrueTypes) } : feed,
};

/** Its types are those of the machine's MIME table, but a download's URL ends in its format. */
function withTrueTypes(entry: Entry): Entry {
  const typed = (link: Link): Link => {
    const name = /\/opds\/download\/\d+\/(\w+)\/$/.exec(link.href)?.[1];
    const type = name && formatOfName(`.${name}`)?.type;
    return type && type !== link.type ? { ...link, type } : link;
  };
  return { ...entry, links: entry.links.map(typed) };
}
