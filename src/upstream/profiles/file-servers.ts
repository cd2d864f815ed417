// Servers that show a tree of directories. Each file is in one place, so all of it is read.

import { findLink, Rel } from '../../opds/links.js';
import type { Profile } from './profile.js';

const OPDS_FLAG = /[?&]opds(=|&|$)/;

export const copyparty: Profile = {
  name: 'copyparty',
  catalogs: ['?opds'],
  listings: ({ url, feed, folders }) =>
    [...folders, ...(feed.title ? [] : [url])].some((each) => OPDS_FLAG.test(each)) ? [url] : [],
  descend: OPDS_FLAG,
  showsDirectories: true,
};

/** Its `crawlable` link leads to one directory's entries only. */
export const dir2opds: Profile = {
  name: 'dir2opds',
  listings: ({ url, feed }) =>
    feed.title === `Catalog in ${feed.id}` ? [findLink(feed, Rel.crawlable)?.href ?? url] : [],
  descend: /./,
  showsDirectories: true,
};
