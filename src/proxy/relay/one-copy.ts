import type { Clock } from '../../base/clock.js';
import { digest } from '../../base/hash.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { DeliveryLog } from './delivery-log.js';
import { firstToAnswer } from './first-to-answer.js';
import { forTheWhole, without } from './ranges.js';
import type { Relayed, RelayRequest } from './relay.js';
import type { WantedFile } from './relay-file.js';

// One link stands for the copies of several sources. They differ in their bytes, so a part of one
// doesn't continue another.

export interface FileCopy extends WantedFile {
  readonly upstream: Upstream;
}

export interface SharedLink {
  /** The same for as long as the link is. */
  readonly id: string;
  /** The preferred one first. */
  readonly copies: readonly [FileCopy, ...FileCopy[]];
}

export interface RelayedCopy extends Relayed {
  readonly copy: FileCopy;
}

export interface RelayParts {
  readonly deliveries: DeliveryLog;
  /** Gets one source's file, from there or from the disk. */
  readonly kept: { relay(copy: FileCopy, request: RelayRequest): Promise<Relayed> };
  readonly clock: Clock;
}

const MARK_LENGTH = 8;

/** From the first source that delivers, or a part from the copy that the reader has begun. */
export async function relayOneCopy(
  link: SharedLink,
  request: RelayRequest,
  { deliveries, kept, clock }: RelayParts,
): Promise<RelayedCopy> {
  const [preferred] = link.copies;
  const begun = request.headers?.range ? await copyBegun(link, request, deliveries) : undefined;
  const tried = begun ? [...new Set([begun, preferred])] : link.copies;
  const attempts = tried.map((copy) => (signal: AbortSignal) => {
    const asked = copy === begun ? request : forTheWhole(request);
    return relayCopy(kept, copy, { ...asked, signal });
  });
  const relayed = await firstToAnswer(attempts, request.signal, clock);
  if (request.method === 'GET' && relayed.status <= 206) {
    deliveries.record(link.id, markOf(relayed.copy));
  }
  return relayed;
}

/** Undefined where it could be any of several, or is gone. */
async function copyBegun(
  { id, copies }: SharedLink,
  request: RelayRequest,
  deliveries: DeliveryLog,
): Promise<FileCopy | undefined> {
  const validator = request.headers?.['if-range'];
  if (validator?.includes('"')) return copies.find((copy) => theirTag(validator, copy));
  const sent = await deliveries.copiesSent(id);
  if (!sent || sent.length > 1) return undefined;
  return sent.length === 0 ? copies[0] : copies.find((copy) => markOf(copy) === sent[0]);
}

/** Two servers can give different files one ETag, so ours also names the copy. */
async function relayCopy(
  kept: RelayParts['kept'],
  copy: FileCopy,
  request: RelayRequest,
): Promise<RelayedCopy> {
  const relayed = await kept.relay(copy, withTheirTags(request, copy));
  const etag = relayed.headers.etag?.replace('"', `"${markOf(copy)}.`);
  return { ...relayed, copy, headers: { ...relayed.headers, ...(etag && { etag }) } };
}

function withTheirTags(request: RelayRequest, copy: FileCopy): RelayRequest {
  let translated = request;
  for (const name of ['if-range', 'if-none-match']) {
    const ours = request.headers?.[name];
    if (!ours?.includes('"')) continue;
    const theirs = theirTag(ours, copy);
    translated = theirs
      ? { ...translated, headers: { ...translated.headers, [name]: theirs } }
      : without(translated, name, 'if-modified-since');
  }
  return translated;
}

function theirTag(ours: string, copy: FileCopy): string | undefined {
  const marked = `"${markOf(copy)}.`;
  return ours.includes(marked) ? ours.replace(marked, '"') : undefined;
}

function markOf({ upstream, url }: FileCopy): string {
  return digest(`${lastingSlugOf(upstream.source)}\n${url}`).slice(0, MARK_LENGTH);
}
