import { folder, type Profile } from './profile.js';

export const stumpOpds2: Profile = {
  name: 'Stump',
  listings: ({ url }) =>
    /\/opds\/([^/]+\/)?v2\.0\/catalog$/.test(url) ? [new URL('books/browse', url).href] : [],
};

export const stumpOpds1: Profile = {
  name: 'Stump',
  catalogs: ['opds/v1.2/catalog'],
  listings: (root) => folder(root, /\/opds\/([^/]+\/)?v1\.2\/series$/),
  descend: /\/v1\.2\/series\/[^/]+$/,
};
