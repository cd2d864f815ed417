import type { StoredDocument } from '../../search/search-index.js';

/** Clean metadata. Descriptions and links stay in the store until a page needs them. */
export type Metadata = Omit<StoredDocument, 'sources'>;
