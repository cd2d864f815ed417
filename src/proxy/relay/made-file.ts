import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Relayed } from './relay.js';

/** A file that was made of a source's, whole, to be sent as if the source had answered with it. */
export async function relayMadeFile(
  path: string,
  { slug, url }: Pick<Relayed, 'slug' | 'url'>,
  described: Relayed['headers'],
): Promise<Relayed> {
  const headers = { ...described, 'content-length': String((await stat(path)).size) };
  return { slug, url, status: 200, headers, start: Buffer.alloc(0), rest: createReadStream(path) };
}
