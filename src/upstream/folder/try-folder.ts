import { type Clock, within } from '../../base/clock.js';
import type { Source } from '../../config/config.js';
import type { ScanProgress } from '../upstream.js';
import { FolderUpstream } from './folder-upstream.js';
import type { ScanNote } from './scan/scan-notes.js';
import { loadSharp } from './serve/images.js';

export interface Trial {
  readonly books: number;
  /** Present if time ran out. It has no total if the folder wasn't even listed by then. */
  readonly unfinished?: Partial<ScanProgress>;
  readonly notes: readonly ScanNote[];
}

/** Scans for as long as `patience` allows, and stores nothing. A lost folder is an `UpstreamError`. */
export async function tryFolder(
  source: Source,
  root: string,
  { clock, patience }: { clock: Clock; patience: number },
): Promise<Trial> {
  const upstream = new FolderUpstream(source, root, { clock });
  const { folder } = upstream;
  try {
    const [scanned] = await Promise.all([within(clock, patience, folder.scan()), loadSharp()]);
    const unfinished = typeof scanned === 'symbol' ? { ...folder.progress } : undefined;
    const { newest } = await folder.known();
    return { books: newest.length, unfinished, notes: upstream.notes };
  } finally {
    await upstream.close();
  }
}
