import type { Feed } from '../../opds/model.js';
import type { Dialect } from '../../opds/parse/dialect.js';
import { parseFeed, type RawDocument } from '../../opds/parse/parse-document.js';
import { PROFILES } from './known-servers.js';
import { withOwnLinksMended } from './own-links.js';

/** Parses a source's page as its server means it. */
export function readFeed(raw: RawDocument): Feed {
  const parsed = withOwnLinksMended(parseFeed(raw, dialectOf), raw.url);
  return PROFILES.reduce((feed, profile) => profile.mend?.(feed, raw.url) ?? feed, parsed);
}

function dialectOf(feedId: string): Dialect {
  return PROFILES.map((profile) => profile.dialect?.(feedId)).find(Boolean) ?? {};
}
