import { bookName } from './file-names.js';

/** The names of the files beside a book that describe it. */
export interface Sidecars {
  readonly metadata?: string;
  readonly cover?: string;
}

const SIDECAR = /\.(opf|jpe?g|png)$/i;

/**
 * Each book's sidecars, by its file name without the extension. Calibre's export names them after the
 * book. Its library has `metadata.opf` and `cover.jpg`, which count only in a folder of one book.
 */
export function sidecarsByStem(
  names: readonly string[],
  stems: readonly string[],
): Map<string, Sidecars> {
  const present = new Map(
    names.filter((name) => SIDECAR.test(name)).map((name) => [name.toLowerCase(), name]),
  );
  if (present.size === 0) return new Map();
  const find = (stem: string, usual: string, ...endings: string[]): string | undefined =>
    (stems.length === 1 ? [usual, stem.toLowerCase()] : [stem.toLowerCase()])
      .flatMap((start) => endings.map((ending) => present.get(`${start}.${ending}`)))
      .find(Boolean);
  return new Map(
    stems.map((stem) => [
      stem,
      { metadata: find(stem, 'metadata', 'opf'), cover: find(stem, 'cover', 'jpg', 'jpeg', 'png') },
    ]),
  );
}

export function sidecarsAmong(names: readonly string[], books: Iterable<string>): Set<string> {
  const stems = new Set(Array.from(books, (name) => bookName(name)?.stem ?? ''));
  const all = [...sidecarsByStem(names, [...stems]).values()];
  return new Set(all.flatMap(({ metadata, cover }) => [metadata ?? [], cover ?? []].flat()));
}
