import { DERIVED_VERSIONS } from '../../../base/derived-versions.js';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import type { ScanProgress } from '../../upstream.js';
import type { RawPath } from '../disk/raw-path.js';
import { FlawError } from '../flaw.js';
import type { Workers } from '../work/workers.js';
import { detailsWithoutOpening } from './calibre/book-files.js';
import {
  type Details,
  detailsOf,
  formerHashOf,
  isSameBook,
  type KnownFile,
  type PresentFile,
} from './known-file.js';
import { batches, type KnownFiles } from './known-files.js';
import type { Origins } from './origins.js';
import { readFile } from './read-file.js';

const ENDS_PER_JOB = 32;

export interface Changes {
  readonly root: string;
  readonly workers: Workers;
  readonly known: KnownFiles;
  readonly origins: Origins;
  /** The paths at which a known file no longer is. One that turns up elsewhere is forgotten there. */
  readonly vacated: ReadonlySet<RawPath>;
  /** By Calibre's UUID. */
  readonly bookIds: ReadonlyMap<string, string>;
  /** Whether reading the same bytes again would give the same. */
  isCurrent(file: KnownFile): boolean;
  arrivalOf(file: PresentFile): number;
  onProgress(progress: ScanProgress): void;
}

/** Learns of these files with as little reading as each needs. Returns those still being copied. */
export async function takeIn(files: readonly PresentFile[], changes: Changes): Promise<RawPath[]> {
  const unknown = await takeInByEnds(await takeInUnopened(files, changes), changes);
  const beingCopied: RawPath[] = [];
  for (const [read, file] of unknown.entries()) {
    changes.onProgress({ read, total: unknown.length });
    const details = await readFile(changes.workers, changes.root, file);
    if (!details) beingCopied.push(file.path);
    else await remember(file, details, changes.origins.byHash(file, details.hash), changes);
  }
  return beingCopied;
}

/** Takes those that were moved and those that Calibre describes, and returns the rest. */
async function takeInUnopened(
  files: readonly PresentFile[],
  changes: Changes,
): Promise<PresentFile[]> {
  const slice = new TimeSlice();
  const rest: PresentFile[] = [];
  for (const file of files) {
    if (slice.spent) await slice.pause();
    const before = changes.origins.unopened(file);
    const isUnchanged = before?.stamp === file.stamp && stillHolds(before, file, changes);
    const details =
      detailsWithoutOpening(file, before) ?? (isUnchanged ? detailsOf(before) : undefined);
    if (details) await remember(file, details, before, changes);
    else rest.push(file);
  }
  return rest;
}

/** Takes those whose date has changed, as by a copy or a restored backup, and returns the rest. */
async function takeInByEnds(
  files: readonly PresentFile[],
  changes: Changes,
): Promise<PresentFile[]> {
  const { root, workers, origins } = changes;
  const rest = new Set(files);
  const candidates = files.filter((file) => origins.hasSizeOf(file));
  for (const batch of batches(candidates, ENDS_PER_JOB)) {
    const targets = batch.map(({ path, stamp }) => ({ root, path, stamp }));
    const allEnds = await workers.run('ends', targets).catch((error: unknown) => {
      if (!(error instanceof FlawError)) throw error;
    });
    // The disk is too slow. Reading the files one by one will say so.
    if (!allEnds) break;
    for (const [at, file] of batch.entries()) {
      const before = allEnds[at] && origins.byEnds(file, allEnds[at]);
      if (!before || !stillHolds(before, file, changes)) continue;
      await remember(file, detailsOf(before), before, changes);
      rest.delete(file);
    }
  }
  return [...rest];
}

/** A file that Calibre no longer lists must speak for itself. */
function stillHolds(before: KnownFile, file: PresentFile, { isCurrent }: Changes): boolean {
  return isCurrent(before) && (!before.calibreUuid || !!file.calibreUuid);
}

async function remember(
  file: PresentFile,
  details: Details,
  before: KnownFile | undefined,
  { known, vacated, bookIds, arrivalOf }: Changes,
): Promise<void> {
  const { path, stamp, mount, calibreUuid } = file;
  // While the disk refuses a file, what was read of it before still holds.
  if (known.files.has(path) && details.flaw?.kind === 'unreadable') return;
  const formerId = before && isSameBook(before, details) ? before.bookId : undefined;
  await known.keep({
    ...{ path, stamp, mount, calibreUuid },
    ...details,
    added: before?.added ?? arrivalOf(file),
    readerVersion: DERIVED_VERSIONS.fileMetadata,
    formerHash: before && formerHashOf(before, details),
    bookId: calibreUuid ? bookIds.get(calibreUuid) : formerId,
  });
  if (before && vacated.has(before.path)) known.forget(before.path);
}
