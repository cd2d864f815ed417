import { bareType } from '../../opds/file-formats.js';
import { METALINK } from '../relay/metalink.js';
import type { Relayed } from '../relay/relay.js';

const NO_BOOK = /adept\+xml|lcp\.license/;
const LICENCE = /<fulfillmentToken\b|^\s*\{[\s\S]*readium\.org\/lcp/;
/** How a ZIP (so an EPUB or a CBZ) and a PDF end. */
const ENDINGS = ['PK\x05\x06', '%%EOF'];

export const TAIL_LENGTH = 1024;

/** Whether this answer is all of a file, and that is a book rather than a way to get one. */
export function isWholeBook({ status, headers, start }: Relayed): boolean {
  const [, last, size] = /^bytes 0-(\d+)\/(\d+)$/.exec(headers['content-range'] ?? '') ?? [];
  const isWhole = status === 200 || (status === 206 && Number(last) + 1 === Number(size));
  const type = bareType(headers['content-type']);
  const isLicence = isLicenceType(type) || LICENCE.test(start.toString('latin1', 0, 1024));
  return isWhole && start.length > 0 && !isLicence && type !== METALINK.type;
}

export function isLicenceType(type: string | undefined): boolean {
  return NO_BOOK.test(type ?? '');
}

/** For a server that ends a file by hanging up, which looks the same as breaking off. */
export function endsProperly(tail: Buffer): boolean {
  return ENDINGS.some((ending) => tail.includes(ending, 0, 'latin1'));
}
