import { plural } from '../../../base/plural.js';
import { type RawPath, shown } from '../disk/raw-path.js';
import { OPTIONAL_LIBRARIES, type OptionalLibrary } from '../optional-libraries.js';
import type { KnownFile } from './known-file.js';
import type { Omissions } from './scanner.js';

/** Something that the owner should know, and the files that it is about. */
export interface ScanNote {
  readonly heading: string;
  readonly files: readonly string[];
}

export interface Findings extends Omissions {
  readonly flawed: readonly KnownFile[];
  /** The files of which an image couldn't be shown, with the reason. */
  readonly badImages: ReadonlyMap<RawPath, string>;
  readonly missingLibraries: readonly OptionalLibrary[];
}

const MOST_NAMED = 25;

export function scanNotes(findings: Findings): ScanNote[] {
  const { flawed, badImages, outOfReach, beingCopied, linksOutside } = findings;
  const withReason = ([path, reason]: readonly [RawPath, string]): string =>
    `"${shown(path)}" ${reason}`;
  const named = (path: RawPath): string => `"${shown(path)}"`;
  const flaws = flawed.flatMap(({ path, flaw }) =>
    flaw && flaw.kind !== 'unsupported' ? withReason([path, flaw.reason]) : [],
  );
  const lists: [string, string[]][] = [
    ['Out of reach, with any known books kept', [...outOfReach].map(withReason)],
    ['Listed by file name only', flaws],
    ['Left out until the copy is complete', beingCopied.map(named)],
    ['Left out as links that lead out of the folder', linksOutside.map(named)],
    ["With an image that can't be shown", [...badImages].map(withReason)],
  ];
  return [
    ...findings.missingLibraries.map((library) => ({
      heading: `The library ${library} can't be loaded, so ${OPTIONAL_LIBRARIES[library]}`,
      files: [],
    })),
    ...lists.flatMap(([heading, files]) => (files.length ? { heading, files: files.sort() } : [])),
  ];
}

/** For the status, which has no room for thousands of names. */
export function inBrief(notes: readonly ScanNote[]): string | undefined {
  const sentences = notes.map(({ heading, files }) => {
    const rest = files.length - MOST_NAMED;
    const more = rest > 0 ? [`and ${plural(rest, 'other')}`] : [];
    const list = [...files.slice(0, MOST_NAMED), ...more].join('; ');
    return list ? `${heading}: ${list}.` : `${heading}.`;
  });
  return sentences.join(' ') || undefined;
}
