import { plural } from '../../../base/plural.js';
import { type RawPath, shown } from '../disk/raw-path.js';
import { OPTIONAL_LIBRARIES, type OptionalLibrary } from '../optional-libraries.js';
import type { KnownFile } from './known-file.js';

/** What the last scan passed over. */
export interface Omissions {
  readonly outOfReach: ReadonlyMap<RawPath, string>;
  readonly linksOutside: readonly RawPath[];
  readonly beingCopied: readonly RawPath[];
  /** The number of files of each kind that isn't listed. */
  readonly passedOver: Readonly<Record<string, number>>;
  /** Each `metadata.db` that can't be read, with the reason. */
  readonly badDatabases: ReadonlyMap<RawPath, string>;
  /** The folders of books that Calibre lists, but in which there is no book file. */
  readonly withoutFiles: readonly RawPath[];
}

export const NO_OMISSIONS: Omissions = {
  outOfReach: new Map(),
  linksOutside: [],
  beingCopied: [],
  passedOver: {},
  badDatabases: new Map(),
  withoutFiles: [],
};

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
const MOST_KINDS = 10;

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
    [
      "Calibre's database can't be read, so books that it hasn't described before are read from their files",
      [...findings.badDatabases].map(withReason),
    ],
    ['Listed by file name only', flaws],
    ['Left out as Calibre books without a file', findings.withoutFiles.map(named)],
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
    ...kindsNote(findings.passedOver),
  ];
}

function kindsNote(passedOver: Omissions['passedOver']): ScanNote[] {
  const kinds = Object.entries(passedOver)
    .sort(([, a], [, b]) => b - a)
    .map(([kind, count]) => plural(count, kind.startsWith('.') ? `${kind} file` : kind));
  if (kinds.length === 0) return [];
  const rest = kinds.length - MOST_KINDS;
  const more = rest > 0 ? [`and ${plural(rest, 'other kind')}`] : [];
  const list = [...kinds.slice(0, MOST_KINDS), ...more].join(', ');
  return [{ heading: `Passed over, as kinds of file that aren't listed: ${list}`, files: [] }];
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
