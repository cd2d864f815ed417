import { SingleFlight } from '../../../base/single-flight.js';
import { calibreNumberOf } from '../disk/calibre-layout.js';
import { nameOf, parentOf } from '../disk/raw-path.js';
import type { FoundFile } from '../disk/walk.js';
import { fileChanged } from '../flaw.js';
import type { Workers } from '../work/workers.js';
import { isSameBook, type KnownFile } from './known-file.js';
import { sizeSign } from './origins.js';
import { readFile } from './read-file.js';
import { LONGEST_WALK } from './scanner.js';

/** Of the files that have the same size. The likeliest come first. */
const MOST_TRIED = 20;

/**
 * Finds one file that has been moved or changed since the last scan, for a reader who is waiting.
 * It needs neither the store nor the end of a scan, which may have thousands of files to read.
 */
export class Locator {
  readonly #root: string;
  readonly #workers: Workers;
  readonly #walks = new SingleFlight<readonly FoundFile[]>();
  /** When a whole folder has moved, one walk finds all its files. */
  #lastWalk: readonly FoundFile[] = [];

  constructor(root: string, workers: Workers) {
    this.#root = root;
    this.#workers = workers;
  }

  async find(file: KnownFile): Promise<KnownFile | undefined> {
    return (
      (await this.#inPlace(file)) ??
      (await this.#among(this.#lastWalk, file)) ??
      (await this.#among(await this.#walks.run('', () => this.#walk()), file))
    );
  }

  /** A scan has ended, and knows better. */
  forgetWalk(): void {
    this.#lastWalk = [];
  }

  async #inPlace(file: KnownFile): Promise<KnownFile | undefined> {
    const { path } = file;
    const stamp = await this.#workers.run('stamp', { root: this.#root, path });
    if (!stamp) return undefined;
    if (file.calibreUuid) return { ...file, stamp };
    const details = await readFile(this.#workers, this.#root, { path, stamp });
    if (!details) throw fileChanged();
    return isSameBook(file, details) ? { ...file, ...details, stamp } : undefined;
  }

  async #walk(): Promise<readonly FoundFile[]> {
    const { found } = await this.#workers.run('walk', { root: this.#root }, LONGEST_WALK);
    this.#lastWalk = found?.files ?? [];
    return this.#lastWalk;
  }

  async #among(files: readonly FoundFile[], file: KnownFile): Promise<KnownFile | undefined> {
    const size = file.stamp.slice(0, file.stamp.indexOf(' ') + 1);
    const likeness = ({ path, stamp }: FoundFile): number =>
      Number(stamp === file.stamp) + sharedNames(path, file.path);
    const candidates = files
      .filter((other) => other.stamp.startsWith(size) && sizeSign(other) === sizeSign(file))
      .map((other) => ({ other, likeness: likeness(other) + Number(isSameInCalibre(file, other)) }))
      .sort((a, b) => b.likeness - a.likeness)
      .slice(0, MOST_TRIED);
    for (const { other } of candidates) {
      const target = { root: this.#root, path: other.path, stamp: other.stamp };
      const hash = await this.#workers.run('hash', target).catch(() => undefined);
      // The hash of a file in a Calibre library isn't made of its contents.
      if (hash === file.hash || (hash && isSameInCalibre(file, other)))
        return { ...file, ...other };
    }
    return undefined;
  }
}

/** Whether the file's name is the same, and whether that of its folder is too. */
function sharedNames(one: string, other: string): number {
  if (nameOf(one) !== nameOf(other)) return 0;
  return nameOf(parentOf(one)) === nameOf(parentOf(other)) ? 2 : 1;
}

function isSameInCalibre({ path, calibreUuid }: KnownFile, other: FoundFile): boolean {
  const number = calibreUuid && calibreNumberOf(parentOf(path));
  return !!number && number === calibreNumberOf(parentOf(other.path));
}
