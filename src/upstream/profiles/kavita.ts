import { folder, type Profile } from './profile.js';

/** It has no flat list. Its catalog can't be found from its home page, as the URL holds a key. */
export const kavita: Profile = {
  name: 'Kavita',
  listings: (root) => folder(root, /\/api\/opds\/[^/]+\/libraries$/),
  descend: /\/api\/opds\/[^/]+\/(libraries|series)\/\d+/,
};
