/**
 * The version of each kind of data that is worked out once and then stored. Raise one whenever its
 * step gives another result for the same input: after the upgrade, what is stored is derived again
 * in the background. tests/upgrade/derived-versions.test.ts fails if a raise is forgotten.
 */
export const DERIVED_VERSIONS = {
  /** A source's feeds as entries: `opds/parse/`, `upstream/profiles/`, and a folder's own feeds. */
  entries: 3,
  /** An entry's cleaned metadata, merge keys and search terms: `aggregate/library/cards/`. */
  cards: 4,
  /** What is read from inside a book file: `upstream/folder/formats/`. */
  fileMetadata: 3,
  /** An EPUB converted for Kobo: `proxy/kepub/`. */
  kepubs: 3,
};

/**
 * Cards from this version on are served while new ones are made. Raise it too if their stored lines
 * can no longer be read; the first start after the upgrade then waits for the new ones.
 */
export const OLDEST_READABLE_CARDS = 3;
