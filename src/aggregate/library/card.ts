import { fingerprint } from '../../base/hash.js';
import { entryIdentity } from '../../opds/entry-identity.js';
import { isAcquisition, isWholeFile } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import { keywords } from '../../search/text/analyzer.js';
import { type Likeness, likenessOf, Trait } from '../merge/likeness.js';
import { cleanMetadata } from '../metadata/clean-metadata.js';
import type { Metadata } from '../metadata/metadata.js';

/** All that a build needs of an entry. It reads all marks first, and all texts afterwards. */
export interface Card {
  readonly marks: Marks;
  readonly text: Metadata & { readonly keywords: readonly string[] };
}

export interface Marks extends Likeness {
  /** In its page. */
  readonly position: number;
  /** Equal for the sightings of one entry in several listings of a crawl. */
  readonly sighting: number;
  /** What the ledger knows a copy by. This outlives a new title, and the next a new id or URL. */
  readonly copyMark: number;
  readonly nameMark: number;
}

const ORIGIN = /^https?:\/\/[^/]*/i;
const PASSING_PARAMETER = /sig|expir|token|key|auth|policy|^x-(?:amz|goog)-/i;

export function cardOf(entry: Entry, slug: string, position: number): Card {
  const metadata = cleanMetadata(entry);
  const likeness = likenessOf(entry, metadata);
  const file = entry.links.find(isAcquisition) ?? entry.links[0];
  const address = lastingPart(entry.id || (file?.href ?? ''));
  // Kavita gives one file another title in each listing.
  const plainFile = file && isWholeFile(file) && !file.href.includes('?');
  const sighting = plainFile ? `${entry.id}\n${file.href}` : entryIdentity(entry);
  const name = likeness.work || `${slug}\n${metadata.authors[0] ?? ''}`;
  const traits = Array.from(likeness.traits).slice(Trait.title);
  return {
    marks: {
      work: likeness.work,
      identifiers: likeness.identifiers,
      traits: likeness.traits,
      position,
      sighting: fingerprint(`${slug}\n${sighting}`),
      copyMark: fingerprint(`${slug}\n${address}`),
      nameMark: fingerprint(`${name}\n${traits.join()}`),
    },
    text: Object.assign(metadata, { keywords: keywords(entry.description ?? '') }),
  };
}

/** A URL without its host, and without the parameters that carry keys and signatures. */
function lastingPart(id: string): string {
  if (!ORIGIN.test(id)) return id;
  const [path, query = ''] = id.replace(ORIGIN, '').split('?', 2);
  const lasting = query
    .split('&')
    .filter((pair) => !PASSING_PARAMETER.test(pair.split('=')[0] ?? ''));
  return `${path}?${lasting.join('&')}`;
}
