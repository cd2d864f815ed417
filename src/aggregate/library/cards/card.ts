import { fingerprint } from '../../../base/hash.js';
import { entryIdentity } from '../../../opds/entry-identity.js';
import { isAcquisition, isWholeFile, Rel } from '../../../opds/links.js';
import type { Entry } from '../../../opds/model.js';
import type { SearchDocument } from '../../../search/search-index.js';
import { analyseTitle } from '../../../search/segment/segment-builder.js';
import { keywords } from '../../../search/text/analyzer.js';
import { type Likeness, likenessOf } from '../../merge/likeness.js';
import { Trait } from '../../merge/traits.js';
import { cleanMetadata } from '../../metadata/clean-metadata.js';
import type { Metadata } from '../../metadata/metadata.js';

/** All that a build needs of an entry. It reads all hashes first, and all texts afterwards. */
export interface Card {
  readonly hashes: CardHashes;
  readonly text: Metadata & Pick<SearchDocument, 'keywords' | 'analysed'>;
}

export interface CardHashes extends Likeness {
  /** Of the source and the whole entry. It is equal wherever a crawl lists that entry again. */
  readonly entryHash: number;
  /** Of the source and the entry's id, by which the ledger recognises a copy with a new title. */
  readonly idHash: number;
  /** Of its title, author and the like, by which the ledger recognises a copy with a new id. */
  readonly nameHash: number;
  /** The `nameHash` that an earlier release, with other merge rules, wrote into the ledger. */
  readonly formerNameHash?: number;
  /** The entry's id is a UUID or a hash, which no source gives to another book later. */
  readonly uniqueId?: true;
  /** `fileHashes` of its files and page streams. */
  readonly files: readonly number[];
}

const ORIGIN = /^https?:\/\/[^/]*/i;
const PASSING_PARAMETER = /sig|expir|token|key|auth|policy|^x-(?:amz|goog)-/i;
const HASH = /[\da-f]{16,}/i;
/** A counter that is padded to the length of a hash has fewer. */
const LEAST_DISTINCT_DIGITS = 8;

export function cardOf(entry: Entry, lastingSlug: string): Card {
  const metadata = cleanMetadata(entry);
  const likeness = likenessOf(entry, metadata);
  const file = entry.links.find(isAcquisition) ?? entry.links[0];
  const address = lastingPart(entry.id || (file?.href ?? ''));
  // Kavita gives one file another title in each listing.
  const plainFile = file && isWholeFile(file) && !file.href.includes('?');
  const identity = plainFile ? `${entry.id}\n${file.href}` : entryIdentity(entry);
  const name = likeness.work || `${lastingSlug}\n${metadata.authors[0] ?? ''}`;
  const traits = Array.from(likeness.traits).slice(Trait.title);
  const files: number[] = [];
  for (const link of entry.links) {
    const isFile = isAcquisition(link) || link.rel === Rel.stream;
    if (isFile) files.push(...fileHashes(lastingSlug, link.href));
  }
  const telling = keywords(describedBy(entry)).join(' ');
  return {
    hashes: {
      work: likeness.work,
      aliases: likeness.aliases,
      identifiers: likeness.identifiers,
      traits: likeness.traits,
      entryHash: fingerprint(`${lastingSlug}\n${identity}`),
      idHash: fingerprint(`${lastingSlug}\n${address}`),
      nameHash: fingerprint(`${name}\n${traits.join()}`),
      uniqueId: isUnique(entry.id) || undefined,
      files,
    },
    text: Object.assign(metadata, {
      keywords: telling ? [telling] : [],
      analysed: analyseTitle(metadata),
    }),
  };
}

/** Of the URL as it is, and then without its signature if it has one, since that changes. */
export function fileHashes(lastingSlug: string, url: string): number[] {
  const signed = parametersOf(url).some(isPassing);
  const spellings = signed ? [url, lastingPart(url)] : [url];
  return spellings.map((spelling) => fingerprint(`${lastingSlug}\n${spelling}`));
}

/** The values of custom columns are searched as part of the description. */
function describedBy({ description = '', columns }: Entry): string {
  return columns ? [...columns.map(({ value }) => value), description].join('\n') : description;
}

function isUnique(id: string): boolean {
  const [digits = ''] = ORIGIN.test(id) ? [] : (HASH.exec(id.replaceAll('-', '')) ?? []);
  let distinct = 0;
  for (let at = 0; at < digits.length && distinct < LEAST_DISTINCT_DIGITS; at++) {
    if (digits.indexOf(digits.charAt(at)) === at) distinct++;
  }
  return distinct === LEAST_DISTINCT_DIGITS;
}

/** A URL without its host, and without the parameters that carry keys and signatures. */
function lastingPart(id: string): string {
  if (!ORIGIN.test(id)) return id;
  const [path] = id.replace(ORIGIN, '').split('?', 1);
  const lasting = parametersOf(id).filter((pair) => !isPassing(pair));
  return `${path}?${lasting.join('&')}`;
}

function parametersOf(url: string): string[] {
  return (url.includes('?') && url.split('?', 2)[1]?.split('&')) || [];
}

function isPassing(pair: string): boolean {
  return PASSING_PARAMETER.test(pair.split('=')[0] ?? '');
}
