import type { Series } from '../model.js';

/** What a file's name, and the folders above it, say of its book. */
export interface NamedFile {
  readonly title: string;
  /** As written, so perhaps inverted, or several. */
  readonly author?: string;
  readonly series?: Series;
  readonly year?: number;
}
