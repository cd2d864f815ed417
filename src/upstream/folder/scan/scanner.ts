import { isDeepStrictEqual } from 'node:util';
import { MINUTE } from '../../../base/clock.js';
import { DERIVED_VERSIONS } from '../../../base/derived-versions.js';
import type { Source } from '../../../config/config.js';
import type { ScanProgress } from '../../upstream.js';
import type { RawPath } from '../disk/raw-path.js';
import { modifiedAt } from '../disk/stamp.js';
import type { FoundFile, Walk } from '../disk/walk.js';
import { FlawError } from '../flaw.js';
import type { Workers } from '../work/workers.js';
import { formerHashOf, type KnownFile } from './known-file.js';
import type { KnownFiles } from './known-files.js';
import { lostRoot, rootFailure, sortAbsent } from './out-of-reach.js';
import { readFile } from './read-file.js';

const LONGEST_WALK = 10 * MINUTE;

/** What the last scan passed over. */
export interface Omissions {
  readonly outOfReach: ReadonlyMap<RawPath, string>;
  readonly linksOutside: readonly RawPath[];
  readonly beingCopied: readonly RawPath[];
}

/** Brings what is known of a folder's files up to date with the disk. One scan must end before the next. */
export class Scanner {
  readonly #source: Source;
  readonly #root: string;
  readonly #known: KnownFiles;
  readonly #workers: Workers;
  /** The version of the last walk, if the same again would leave nothing to do. */
  #settled: string | undefined;
  #hasScanned = false;
  progress: ScanProgress | undefined;
  omissions: Omissions = { outOfReach: new Map(), linksOutside: [], beingCopied: [] };

  constructor(source: Source, root: string, known: KnownFiles, workers: Workers) {
    this.#source = source;
    this.#root = root;
    this.#known = known;
    this.#workers = workers;
  }

  async scan(): Promise<void> {
    const { files } = this.#known;
    const { version, found } = await this.#walk();
    if (!found) return;
    this.#settled = undefined;
    // A replica that has never had the disk must still know that there were books on it.
    if (files.size === 0) await this.#known.load();
    const lost = lostRoot(this.#source, found, files.size > 0);
    if (lost) throw lost;

    const present = new Set(found.files.map(({ path }) => path));
    const absent = [...files.values()].filter(({ path }) => !present.has(path));
    const { removed, outOfReach } = sortAbsent(absent, found);
    const beingCopied: RawPath[] = [];
    this.omissions = { outOfReach, linksOutside: found.linksOutside, beingCopied };
    await this.#readChanged(found.files, removed, beingCopied);
    for (const { path } of removed) this.#known.forget(path);
    await this.#known.save();
    this.#hasScanned = true;
    const isRead = !found.files.some((file) => this.#needsReading(file));
    if (isRead && files.size > 0) this.#settled = version;
  }

  async #walk(): Promise<{ version: string; found?: Walk }> {
    try {
      const job = { root: this.#root, known: this.#settled };
      return await this.#workers.run('walk', job, LONGEST_WALK);
    } catch (error) {
      if (!(error instanceof FlawError)) throw error;
      throw rootFailure(this.#source, 'could not be listed', this.#known.files.size > 0);
    }
  }

  #needsReading({ path, stamp }: FoundFile): boolean {
    const known = this.#known.files.get(path);
    if (known?.stamp !== stamp || known.readerVersion !== DERIVED_VERSIONS.fileMetadata)
      return true;
    // A missing library may have been installed before this start.
    const kind = known.flaw?.kind;
    return kind === 'unreadable' || (kind === 'unsupported' && !this.#hasScanned);
  }

  async #readChanged(
    found: readonly FoundFile[],
    removed: readonly KnownFile[],
    beingCopied: RawPath[],
  ): Promise<void> {
    const changed = (): FoundFile[] => found.filter((file) => this.#needsReading(file));
    await this.#known.catchUp(changed().map(({ path }) => path));
    const files = changed();
    const moved = new Map(removed.map((file) => [file.hash, file]));
    const now = Date.now();
    try {
      for (const [read, file] of files.entries()) {
        this.progress = { read, total: files.length };
        const details = await readFile(this.#workers, this.#root, file);
        const arrival = this.#hasScanned ? now : Math.min(now, modifiedAt(file.stamp));
        if (details)
          await this.#remember({ ...file, ...details }, moved.get(details.hash), arrival);
        else beingCopied.push(file.path);
      }
    } finally {
      this.progress = undefined;
    }
  }

  async #remember(
    file: Omit<KnownFile, 'added' | 'readerVersion'>,
    movedFrom: KnownFile | undefined,
    arrival: number,
  ): Promise<void> {
    const here = this.#known.files.get(file.path);
    // While the disk refuses a file, what was read of it before still holds.
    if (here && file.flaw?.kind === 'unreadable') return;
    const before = movedFrom ?? here;
    const known: KnownFile = {
      ...file,
      added: before?.added ?? arrival,
      readerVersion: DERIVED_VERSIONS.fileMetadata,
      formerHash: before && formerHashOf(before, file),
    };
    if (!isDeepStrictEqual(known, here)) await this.#known.keep(known);
  }
}
