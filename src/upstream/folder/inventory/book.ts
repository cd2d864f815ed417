import { bookName } from '../disk/file-names.js';
import { nameOf } from '../disk/raw-path.js';
import type { KnownFile } from '../scan/known-file.js';

/** One entry: a file, or all the formats that one OPF, or one record of Calibre's, describes. */
export interface Book {
  readonly id: string;
  /** The best format first. */
  readonly files: readonly [KnownFile, ...KnownFile[]];
  readonly metadata?: KnownFile;
  readonly cover?: KnownFile;
  readonly added: number;
  /** Whether its series needs its year, to tell it from another run in the same source. */
  readonly namesRun?: boolean;
  /** Changes whenever the book's entry does. */
  readonly revision: string;
}

/** Names a file by its contents, so that its links follow it when it moves. */
export function keyOf({ path, hash }: Pick<KnownFile, 'path' | 'hash'>): string {
  return `${hash}.${bookName(nameOf(path))?.format.extension ?? 'image'}`;
}
