import { folder, type Profile } from './profile.js';

/** Another copy of this server. Its sources' trees repeat its books under other ids and links. */
export const aggregator: Profile = {
  name: 'opds-aggregator',
  listings: (root) =>
    root.feed.id.startsWith('urn:opds-aggregator:feed:') ? folder(root, /\/opds(\/v2)?\/new$/) : [],
};
