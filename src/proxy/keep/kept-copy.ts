import { formatOf } from '../../opds/file-formats.js';
import { fileAnswer } from '../../upstream/file-answer.js';
import type { Item } from '../disk/inventory.js';
import type { OpenItem } from '../disk/kept-folder.js';
import { attachment } from '../links/download-name.js';
import type { FileCopy } from '../relay/one-copy.js';
import { forTheWhole } from '../relay/ranges.js';
import { passedOn, type Relayed, type RelayRequest } from '../relay/relay.js';

/** Answers from the kept copy as its source would have, and closes it. */
export async function sendCopy(
  { upstream, url, name, format }: FileCopy,
  request: RelayRequest,
  { handle, size, details }: OpenItem,
): Promise<Relayed> {
  // The reader may have begun the source's newer bytes.
  const mayBeOfOther = details.outdated && !request.headers?.['if-range'];
  const asked = mayBeOfOther ? forTheWhole(request) : request;
  const answer = await fileAnswer({ handle, size, headers: details.headers }, asked);
  const keptFormat = format ?? formatOf({ href: '', type: details.headers['content-type'] });
  const headers = {
    ...details.headers,
    ...passedOn(answer),
    ...(name && { 'content-disposition': attachment(name, keptFormat) }),
  };
  const { status, body: rest } = answer;
  return { slug: upstream.source.slug, url, status, headers, start: Buffer.alloc(0), rest };
}

/** Whether the source's answer stands for the kept bytes. Some servers ignore conditions. */
export function isUnchanged(relayed: Relayed, { details, size }: Item): boolean {
  if (relayed.status === 304) return true;
  const { etag, 'last-modified': modified } = relayed.headers;
  const isSame = etag
    ? etag === details?.headers.etag
    : modified !== undefined && modified === details?.headers['last-modified'];
  return isSame && (sizeOf(relayed) ?? size) === size;
}

/** Of the whole file, if the answer says. */
export function sizeOf({ headers }: Relayed): number | undefined {
  const size = /\/(\d+)$/.exec(headers['content-range'] ?? '')?.[1] ?? headers['content-length'];
  return size === undefined ? undefined : Number(size);
}
