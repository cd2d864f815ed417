import { setTimeout } from 'node:timers/promises';
import { SECOND } from '../../../base/clock.js';
import { digest } from '../../../base/hash.js';
import { bookName } from '../disk/file-names.js';
import { nameOf } from '../disk/raw-path.js';
import { modifiedAt } from '../disk/stamp.js';
import type { FoundFile } from '../disk/walk.js';
import { type Flaw, FlawError, flawOf } from '../flaw.js';
import type { Reading, Target } from '../work/jobs.js';
import type { Workers } from '../work/workers.js';

/** A file without its end is taken for a copy under way until it has been left alone this long. */
const SETTLING = 15 * SECOND;
/** Other formats don't show whether they are whole, so they are watched for a moment. */
const SHOWS_ITS_END = /^(k?epub|pdf|cb[zr]|mobi|azw3?|fb2(\.zip)?)$/;
const MOMENT = 400;

/** Gives nothing for a file that is still being written. */
export async function readFile(
  workers: Workers,
  root: string,
  { path, stamp }: FoundFile,
): Promise<(Reading & { flaw?: Flaw }) | undefined> {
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
    const hash = await workers.run('hash', target).catch(() => digest(path));
    return { hash, flaw: flawOf(error) };
  }
}
