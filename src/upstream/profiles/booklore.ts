import { folder, type Profile } from './profile.js';

export const bookLore: Profile = {
  name: 'BookLore',
  catalogs: ['api/v1/opds'],
  listings: (root) => folder(root, /\/api\/v1\/opds\/catalog([?&](page|size)=\d+)*$/),
};
