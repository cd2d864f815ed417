import { folder, type Profile } from './profile.js';

export const komga: Profile = {
  name: 'Komga',
  catalogs: ['opds/v1.2/catalog'],
  // "Latest" has no cut-off.
  listings: (root) => [
    ...folder(root, /\/opds\/v1\.2\/books\/latest$/),
    ...folder(root, /(\/opds\/v2\/libraries(\/\w+)?)\/browse$/, '$1/books/latest'),
  ],
};
