import type { FoundFile } from '../disk/walk.js';
import type { Flaw } from '../flaw.js';
import type { FileDetails } from '../work/jobs.js';

/** All that is remembered of a file. It is stored as JSON. */
export interface KnownFile extends FoundFile, FileDetails {
  /** When it came into the folder. A first scan takes the file's date. */
  readonly added: number;
  /** The `DERIVED_VERSIONS.fileMetadata` with which it was read. */
  readonly readerVersion: number;
  /** Its hash before it was last changed, so that a saved link outlives an edit. */
  readonly formerHash?: string;
  readonly flaw?: Flaw;
}

/** An edit may mend the title or the author. A file with both changed is another book. */
export function formerHashOf(before: KnownFile, now: FileDetails): string | undefined {
  if (before.hash === now.hash) return before.formerHash;
  const [was, is] = [before, now].map(({ facts }) => [facts?.title, facts?.authors?.[0]?.name]);
  const isAnother = was?.every((text, at) => text && is?.[at] && text !== is[at]);
  return isAnother ? undefined : before.hash;
}
