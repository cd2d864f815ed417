import type { Entry } from '../../opds/model.js';
import { compact, listOf } from '../../opds/values/field-values.js';
import { folder, type Profile } from './profile.js';

export const komga: Profile = {
  name: 'Komga',
  catalogs: ['opds/v1.2/catalog'],
  // "Latest" has no cut-off.
  listings: (root) => [
    ...folder(root, /\/opds\/v1\.2\/books\/latest$/),
    ...folder(root, /(\/opds\/v2\/libraries(\/\w+)?)\/browse$/, '$1/books/latest'),
  ],
  mend: (feed) =>
    feed.entries.some(lacksItsWriter)
      ? {
          ...feed,
          entries: feed.entries.map((each) => (lacksItsWriter(each) ? withWriter(each) : each)),
        }
      : feed,
};

/** OPDS 2 has no role called "writer", so Komga lists them as plain contributors. */
function lacksItsWriter({ authors, contributors, links }: Entry): boolean {
  if (authors || !contributors) return false;
  return links.some(({ href }) => /\/(opds\/v2|api\/v1)\/books\//.test(href));
}

function withWriter({ contributors = [], ...entry }: Entry): Entry {
  const authors = listOf(contributors.filter(({ role }) => !role));
  return compact({
    ...entry,
    authors,
    contributors: listOf(contributors.filter(({ role }) => role)),
  });
}
