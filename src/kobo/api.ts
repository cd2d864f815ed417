// All that the routes call. It is imported at a Kobo's first request, and so costs others nothing.

export {
  addToCollection,
  createCollection,
  deleteCollection,
  removeFromCollection,
  renameCollection,
} from './collections.js';
export { coverOf } from './cover.js';
export { metadataOf } from './describe-book.js';
export { takeStates } from './progress/take-state.js';
export { askedState } from './progress/tell-state.js';
export { resources, storeAnswer } from './protocol/store.js';
export { recordsOf } from './records.js';
export { decline } from './selection.js';
export { download } from './served-file.js';
export { syncPage } from './sync.js';
