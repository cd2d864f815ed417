import { pipeline, Transform } from 'node:stream';
import type { Clock } from '../../base/clock.js';
import type { Source } from '../../config/config.js';
import { diskErrorOf } from '../disk/disk.js';
import { DraftWriter } from '../disk/draft-writer.js';
import type { KeptFolder } from '../disk/kept-folder.js';
import { remove } from '../disk/layout.js';
import type { Relayed } from '../relay/relay.js';
import { detailsOf, type Keepable, keptId } from './kept-details.js';
import { endsProperly, TAIL_LENGTH } from './whole-file.js';

export interface Disk {
  readonly folder: KeptFolder;
  readonly clock: Clock;
}

export interface Recording {
  /** To be read in place of the original. It passes on all bytes, whatever the disk does. */
  readonly relayed: Relayed;
  /** Whether the file was kept. Rejects with a `DiskError`. */
  readonly isKept: Promise<boolean>;
}

/** A larger file would push too much else out of the cache. */
const LARGEST_SHARE = 0.1;

/** Writes a download to a draft as it is read, and keeps it if all of it arrives. */
export async function record(
  { folder, clock }: Disk,
  source: Source,
  relayed: Relayed,
  { pin, book, listedAs }: Keepable,
): Promise<Recording> {
  const largest = pin ? Number.POSITIVE_INFINITY : folder.limit * LARGEST_SHARE;
  const length = Number(relayed.headers['content-length']);
  if (length > largest) return { relayed, isKept: Promise.resolve(false) };
  const details = { ...detailsOf(source, relayed, clock.now()), book, listedAs };
  let draft: string;
  let file: DraftWriter;
  try {
    draft = await folder.draft(length || 0);
    file = await DraftWriter.create(draft, length);
  } catch (error) {
    return { relayed, isKept: handled(Promise.reject(diskErrorOf(error))) };
  }

  let settle: ((outcome: Promise<boolean>) => void) | undefined;
  const isKept = handled(new Promise<boolean>((resolve) => (settle = resolve)));
  async function end(isWhole: boolean, failure?: unknown): Promise<void> {
    const settleOnce = settle;
    if (!settleOnce) return;
    settle = undefined;
    const error = (await file.close().catch((error: unknown) => error)) ?? failure;
    if (isWhole && !error) {
      const id = keptId('file', source, relayed.url);
      settleOnce(folder.commit(id, draft, details, pin).then(() => true));
      return;
    }
    await remove(draft);
    settleOnce(error ? Promise.reject(diskErrorOf(error)) : Promise.resolve(false));
  }

  let size = 0;
  let tail: Buffer = Buffer.alloc(0);
  async function write(chunk: Buffer): Promise<void> {
    if (!settle) return;
    size += chunk.length;
    if (size > largest) return end(false);
    if (relayed.mayBeCut) tail = Buffer.concat([tail, chunk]).subarray(-TAIL_LENGTH);
    await file.write(chunk).catch((error: unknown) => end(false, error));
    // A reader that has all the bytes may hang up before the source's stream has ended.
    if (size === length) await end(true);
  }

  await write(relayed.start);
  const rest = new Transform({
    // A chunk's memory is used again once it is sent, so it is taken in first.
    transform: (chunk: Buffer, _, done) => void write(chunk).then(() => done(null, chunk)),
    flush(done) {
      const isWhole = Number.isNaN(length) && (!relayed.mayBeCut || endsProperly(tail));
      void end(isWhole).then(() => done());
    },
    destroy: (error, done) => void end(false).then(() => done(error)),
  });
  // Whoever reads it hears of a failure.
  pipeline(relayed.rest, rest, () => {});
  return { relayed: { ...relayed, rest }, isKept };
}

/** It may fail before its caller listens, which would end the process. */
function handled<T>(outcome: Promise<T>): Promise<T> {
  outcome.catch(() => {});
  return outcome;
}
