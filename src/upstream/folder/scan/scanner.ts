import { setImmediate } from 'node:timers/promises';
import { type Clock, MINUTE } from '../../../base/clock.js';
import { DERIVED_VERSIONS } from '../../../base/derived-versions.js';
import type { Source } from '../../../config/config.js';
import type { ScanProgress } from '../../upstream.js';
import type { RawPath } from '../disk/raw-path.js';
import { modifiedAt } from '../disk/stamp.js';
import type { Walk } from '../disk/walk.js';
import { FlawError } from '../flaw.js';
import type { Workers } from '../work/workers.js';
import { bookIdsOf, type ListedId } from './calibre/book-files.js';
import { withCalibreRecords } from './calibre/libraries.js';
import { takeIn } from './changes.js';
import type { KnownFile, PresentFile } from './known-file.js';
import type { KnownFiles } from './known-files.js';
import { Origins } from './origins.js';
import { lostRoot, rootFailure, sortAbsent } from './out-of-reach.js';
import { NO_OMISSIONS, type Omissions } from './scan-notes.js';
import { countBooks, heldBack } from './sudden-loss.js';

export const LONGEST_WALK = 10 * MINUTE;

export interface ScannerParts {
  readonly source: Source;
  readonly root: string;
  readonly known: KnownFiles;
  readonly workers: Workers;
  readonly clock: Clock;
  /** A folder of its own, which it makes and removes. */
  readonly scratchDir?: string;
}

export interface ScanOptions {
  readonly listedId: ListedId;
  /** The owner has agreed that the books which have vanished are gone. */
  readonly forgetMissing: boolean;
}

/** Brings what is known of a folder's files up to date with the disk. One scan must end before the next. */
export class Scanner {
  readonly #parts: ScannerParts;
  /** The last walk's version, if that scan left nothing undone. The same walk needs no scan. */
  #settled: string | undefined;
  #hasScanned = false;
  progress: ScanProgress | undefined;
  omissions: Omissions = NO_OMISSIONS;
  /** How many known books lie where the disk now shows none at all. */
  unmountedBooks = 0;

  constructor(parts: ScannerParts) {
    this.#parts = parts;
  }

  async scan({ listedId, forgetMissing }: ScanOptions): Promise<void> {
    const { known, clock } = this.#parts;
    const { version, found: walk } = await this.#walk(forgetMissing ? undefined : this.#settled);
    if (!walk) return;
    this.#settled = undefined;
    await this.#requireRoot(walk, forgetMissing);

    const { files, ...calibre } = await withCalibreRecords(walk, known.files, this.#parts);
    const { removed, unmounted, outOfReach } = sortAbsent(
      await this.#absent(files),
      forgetMissing ? { ...walk, bare: [] } : walk,
    );
    // Each of these steps goes through all files, so requests are let in between them.
    await setImmediate();
    const stayed = files.filter(({ path }) => known.files.has(path));
    const { linksOutside, passedOver } = walk;
    this.unmountedBooks = countBooks(unmounted);
    this.omissions = { ...calibre, outOfReach, linksOutside, passedOver, beingCopied: [] };
    const beingCopied = await this.#takeIn(files, removed, listedId);
    this.omissions = { ...this.omissions, beingCopied };

    await setImmediate();
    const lost = removed.filter(({ path }) => known.files.has(path));
    const held = forgetMissing ? [] : heldBack({ lost, stayed, walk, now: clock.now() });
    const heldPaths = new Set(held.map(({ path }) => path));
    for (const { path } of lost) if (!heldPaths.has(path)) known.forget(path);
    for (const file of held) await known.keep(file);
    await known.save();
    this.#hasScanned = true;
    const isWaiting = held.length > 0 || calibre.badDatabases.size > 0;
    if (!isWaiting && known.files.size > 0 && !files.some(this.#hasChanged))
      this.#settled = version;
  }

  async #walk(settled: string | undefined): Promise<{ version: string; found?: Walk }> {
    const { source, root, known, workers } = this.#parts;
    try {
      return await workers.run('walk', { root, known: settled }, LONGEST_WALK);
    } catch (error) {
      if (!(error instanceof FlawError)) throw error;
      throw rootFailure(source, 'could not be listed', known.files.size > 0);
    }
  }

  async #requireRoot(walk: Walk, mayBeEmpty: boolean): Promise<void> {
    const { source, known } = this.#parts;
    // A replica that has never had the disk must still know that there were books on it.
    if (known.files.size === 0) await known.load();
    const isEmpty = walk.bare.includes('');
    if (isEmpty) await known.catchUp([...known.files.keys()]);
    this.unmountedBooks = isEmpty ? countBooks([...known.files.values()]) : 0;
    const failure = lostRoot(source, walk, known.files.size > 0 && !(isEmpty && mayBeEmpty));
    if (failure) throw failure;
  }

  /** The known files that aren't among these, after hearing what other replicas know. */
  async #absent(files: readonly PresentFile[]): Promise<KnownFile[]> {
    const { known } = this.#parts;
    const present = new Set(files.map(({ path }) => path));
    const paths = [...known.files.keys()].filter((path) => !present.has(path));
    await known.catchUp([...paths, ...files.filter(this.#hasChanged).map(({ path }) => path)]);
    return paths.flatMap((path) => known.files.get(path) ?? []);
  }

  async #takeIn(
    files: readonly PresentFile[],
    removed: readonly KnownFile[],
    listedId: ListedId,
  ): Promise<RawPath[]> {
    const { known } = this.#parts;
    const changed = files.filter(this.#hasChanged);
    await setImmediate();
    const overwritten = changed.flatMap(({ path, stamp }) => {
      const here = known.files.get(path);
      return here && here.stamp !== stamp ? here : [];
    });
    const origins = await Origins.among(known.files, [...removed, ...overwritten]);
    const now = Date.now();
    try {
      return await takeIn(changed, {
        ...this.#parts,
        origins,
        vacated: new Set(removed.map(({ path }) => path)),
        bookIds: bookIdsOf(changed, known.files, origins, listedId),
        isCurrent: this.#isCurrent,
        arrivalOf: ({ stamp }) => (this.#hasScanned ? now : Math.min(now, modifiedAt(stamp))),
        onProgress: (progress) => {
          this.progress = progress;
        },
      });
    } finally {
      this.progress = undefined;
    }
  }

  readonly #hasChanged = ({ path, stamp, calibreUuid }: PresentFile): boolean => {
    const known = this.#parts.known.files.get(path);
    if (known?.stamp !== stamp || known.calibreUuid !== calibreUuid) return true;
    return known.missingSince !== undefined || !this.#isCurrent(known);
  };

  readonly #isCurrent = ({ readerVersion, flaw }: KnownFile): boolean => {
    // A missing library may have been installed before this start.
    const mayWorkNow =
      flaw?.kind === 'unreadable' || (flaw?.kind === 'unsupported' && !this.#hasScanned);
    return readerVersion === DERIVED_VERSIONS.fileMetadata && !mayWorkNow;
  };
}
