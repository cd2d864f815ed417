import type { Source } from '../../config/config.js';
import { describeSource } from '../../config/describe-config.js';
import type { StoredFeed } from '../../settings/stored-settings.js';

/** A source in JSON: an item of `feeds`, without its secrets. */
export function sourceItem(
  source: Source,
  stored: StoredFeed | undefined,
): { readonly slug: string } {
  const { auth, headers, ...open } = describeSource(source);
  const item = {
    ...open,
    hasLogin: Boolean(auth ?? headers),
    readOnly: !stored,
    found: stored?.found,
  };
  return { slug: source.slug, ...item };
}
