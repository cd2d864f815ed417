import type { Series } from '../../opds/model.js';
import type { StoredDocument } from '../../search/search-index.js';

/** Clean metadata. Descriptions and links stay in the store until a page needs them. */
export interface Metadata extends Omit<StoredDocument, 'sources' | 'otherSeries'> {
  /** Besides `series`; they are searched, but the Series list doesn't show them. */
  readonly otherSeries?: readonly Series[];
}
