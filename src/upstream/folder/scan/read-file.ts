import { setTimeout } from 'node:timers/promises';
import { SECOND } from '../../../base/clock.js';
import { digest } from '../../../base/hash.js';
import { UpstreamError } from '../../upstream-error.js';
import { bookName } from '../disk/file-names.js';
import { nameOf } from '../disk/raw-path.js';
import { modifiedAt } from '../disk/stamp.js';
import type { FoundFile } from '../disk/walk.js';
import { type Flaw, FlawError, flawOf } from '../flaw.js';
import type { Target } from '../work/jobs.js';
import type { Workers } from '../work/workers.js';
import type { Details } from './known-file.js';

/** A file without its end is taken for a copy under way until it has been left alone this long. */
const SETTLING = 15 * SECOND;
/** Other formats don't show whether they are whole, so they are watched for a moment. */
const SHOWS_ITS_END = /^(k?epub|pdf|cb[zr]|mobi|azw3?|fb2(\.zip)?)$/;
const MOMENT = 400;

/** Nothing for a file that is still being written. */
type Outcome = Details | undefined;

export async function readFile(
  workers: Workers,
  root: string,
  { path, stamp }: FoundFile,
): Promise<Outcome> {
  const target: Target = { root, path, stamp };
  // File dates come from the system's clock, or from that of a server that is a little ahead.
  const age = Math.abs(Date.now() - modifiedAt(stamp));
  const showsItsEnd = SHOWS_ITS_END.test(bookName(nameOf(path))?.format.name ?? '');
  if (!showsItsEnd && age < MOMENT) await setTimeout(MOMENT - age);
  try {
    return await workers.run('read', target);
  } catch (error) {
    if (!(error instanceof FlawError)) throw error;
    if (error.kind === 'changed' || (error.kind === 'unfinished' && age < SETTLING)) {
      return undefined;
    }
    return refused(workers, target, flawOf(error));
  }
}

async function refused(workers: Workers, target: Target, flaw: Flaw): Promise<Outcome> {
  try {
    return { hash: await workers.run('hash', target), flaw };
  } catch (error) {
    if (!(error instanceof FlawError)) throw error;
    if (error.kind === 'changed') return undefined;
    if (error.kind === 'unreadable') return { hash: digest(target.path), flaw: flawOf(error) };
    // Not even a few of its bytes came in time, so the next file would fare no better.
    throw new UpstreamError('timeout', "the folder's disk stopped answering");
  }
}
