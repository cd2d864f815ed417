import { findLink, Rel } from '../../opds/links.js';
import { aggregator } from './aggregator.js';
import { bookLore } from './booklore.js';
import { calibre } from './calibre.js';
import { calibreWeb } from './calibre-web.js';
import { cops } from './cops.js';
import { copyparty, dir2opds } from './file-servers.js';
import { kavita } from './kavita.js';
import { kiwix } from './kiwix.js';
import { komga } from './komga.js';
import type { Profile } from './profile.js';
import { stumpOpds1, stumpOpds2 } from './stump.js';

export const completeListing: Profile = {
  name: 'a catalog with a complete listing',
  listings: ({ feed }) => [findLink(feed, Rel.crawlable)?.href ?? []].flat(),
};

/** The first that finds a listing wins, and a home page's catalog is looked for in this order. */
export const PROFILES: readonly Profile[] = [
  dir2opds,
  completeListing,
  calibre,
  calibreWeb,
  copyparty,
  komga,
  kavita,
  bookLore,
  stumpOpds2,
  stumpOpds1,
  kiwix,
  cops,
  aggregator,
];
