import { folder, type Profile } from './profile.js';

/** In Atom, and in OPDS 2. */
const ROOT_ID = /^cops:(\d+:)?catalog$|^calibre:cops$/;

export const cops: Profile = {
  name: 'COPS',
  catalogs: ['index.php/feed', 'feed.php'],

  listings(root) {
    const isCops = ROOT_ID.test(root.feed.id) || /\/index\.php\/opds\/?$/.test(root.url);
    if (!isCops) return [];
    const all = folder(root, /[?&]page=(4|books)(&|$)|\/books(\?|$)/);
    return all.length > 0 ? all : root.folders.filter((url) => /[?&]db=\d+$/.test(url));
  },

  // All books, and its split by letter or by year.
  descend: /[?&]page=(4|5|50|books(_letter|_year)?)(&|$)|\/books(\/(letter|year)\/|\?|$)/,
};
