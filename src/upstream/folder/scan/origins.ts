import { TimeSlice } from '../../../base/slicing/time-slice.js';
import { bookName } from '../disk/file-names.js';
import { nameOf, type RawPath } from '../disk/raw-path.js';
import { modifiedAt, sizeOf } from '../disk/stamp.js';
import type { FoundFile } from '../disk/walk.js';
import type { KnownFile, PresentFile } from './known-file.js';

/**
 * Finds the known file that a new or changed one used to be. It goes by signs, which are texts made
 * of what two files must share to be the same: size and date, size and ends, or the whole hash.
 */
export class Origins {
  readonly #known: ReadonlyMap<RawPath, KnownFile>;
  /** Null where files with different contents share the sign. */
  readonly #bySign = new Map<string, KnownFile | null>();

  /** The `displaced` are no longer at their paths, or no longer with the same size and date. */
  static async among(
    known: ReadonlyMap<RawPath, KnownFile>,
    displaced: readonly KnownFile[],
  ): Promise<Origins> {
    const origins = new Origins(known);
    const slice = new TimeSlice();
    for (const file of displaced) {
      if (slice.spent) await slice.pause();
      origins.#add(file);
    }
    return origins;
  }

  private constructor(known: ReadonlyMap<RawPath, KnownFile>) {
    this.#known = known;
  }

  #add(file: KnownFile): void {
    const { hash, ends, calibreUuid } = file;
    const size = sizeSign(file);
    const signs = [stampSign(file), size, hash];
    if (ends) signs.push(`${size} ${ends}`);
    if (calibreUuid) signs.push(calibreSign(file));
    for (const sign of signs) {
      const other = this.#bySign.get(sign);
      this.#bySign.set(sign, other === undefined || other?.hash === hash ? file : null);
    }
  }

  /** By what a listing of the disk shows. Unless Calibre vouches for it, it has the same stamp. */
  unopened(file: PresentFile): KnownFile | undefined {
    const here = this.#known.get(file.path);
    if (here?.stamp === file.stamp) return here;
    const moved = this.#bySign.get(stampSign(file)) ?? undefined;
    if (!file.calibreUuid) return moved;
    return here ?? this.#bySign.get(calibreSign(file)) ?? moved;
  }

  /** Whether its ends are worth a look. */
  hasSizeOf(file: FoundFile): boolean {
    return this.#bySign.has(sizeSign(file));
  }

  byEnds(file: FoundFile, ends: string): KnownFile | undefined {
    const here = this.#known.get(file.path);
    if (here?.ends === ends && sizeSign(here) === sizeSign(file)) return here;
    return this.#bySign.get(`${sizeSign(file)} ${ends}`) ?? undefined;
  }

  byHash(file: FoundFile, hash: string): KnownFile | undefined {
    const here = this.#known.get(file.path);
    return here?.hash === hash ? here : (this.#bySign.get(hash) ?? here);
  }
}

/** Files of one kind are read in the same way, whatever their names. */
export function kindOf(path: RawPath): string {
  return bookName(nameOf(path))?.format.name ?? path.slice(path.lastIndexOf('.')).toLowerCase();
}

export const sizeSign = ({ path, stamp }: FoundFile): string => `${kindOf(path)} ${sizeOf(stamp)}`;
const calibreSign = (file: PresentFile): string => `${file.calibreUuid} ${kindOf(file.path)}`;

/** Many files may have been given one date in whole seconds, so the name must then agree too. */
function stampSign({ path, stamp }: FoundFile): string {
  return `${modifiedAt(stamp) % 1000 === 0 ? nameOf(path) : kindOf(path)}/${stamp}`;
}
