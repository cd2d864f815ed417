import { hash } from 'node:crypto';
import { digest } from '../../../base/hash.js';
import { FILE_FORMATS } from '../../../opds/file-formats.js';
import { CALIBRE_COVER, CALIBRE_DATABASE } from '../disk/calibre-layout.js';
import { type BookName, bookName } from '../disk/file-names.js';
import { nameOf } from '../disk/raw-path.js';
import { sidecarsByStem } from '../disk/sidecars.js';
import type { KnownFile } from '../scan/known-file.js';
import type { Book } from './book.js';
import { FileMemo } from './file-memo.js';

type Named = BookName & { readonly file: KnownFile };

// A change among thousands of files leaves the other folders, and the other books, as they were.
const folders = new FileMemo<readonly Book[]>();
const books = new FileMemo<Book>();

/** The books that the files of one folder make. */
export function booksInFolder(files: readonly KnownFile[]): Iterable<Book> {
  return folders.get(files) ?? madeAnew(files);
}

function* madeAnew(files: readonly KnownFile[]): Generator<Book> {
  const made: Book[] = [];
  for (const one of grouped(files)) {
    made.push(one);
    yield one;
  }
  folders.set(files, made);
}

function* grouped(files: readonly KnownFile[]): Generator<Book> {
  const record = files.find(({ path }) => nameOf(path) === CALIBRE_DATABASE);
  const described = record ? files.filter(({ calibreUuid }) => calibreUuid) : [];
  const [best, ...others] = described
    .flatMap((file) => named(file) ?? [])
    .sort(byPreference)
    .map(({ file }) => file);
  const cover = described.find(({ path }) => nameOf(path) === CALIBRE_COVER);
  if (best) yield book([best, ...others], record, cover);
  yield* groupedByName(best ? files.filter(({ calibreUuid }) => !calibreUuid) : files);
}

function named(file: KnownFile): Named | undefined {
  const name = bookName(nameOf(file.path));
  return name && { ...name, file };
}

function* groupedByName(files: readonly KnownFile[]): Generator<Book> {
  const byName = new Map(files.map((file) => [nameOf(file.path), file]));
  const byStem = new Map<string, Named[]>();
  for (const format of files.flatMap((file) => named(file) ?? [])) {
    byStem.set(format.stem, [...(byStem.get(format.stem) ?? []), format]);
  }
  const sidecars = sidecarsByStem([...byName.keys()], [...byStem.keys()]);
  for (const [stem, formats] of byStem) {
    const metadata = byName.get(sidecars.get(stem)?.metadata ?? '');
    const cover = byName.get(sidecars.get(stem)?.cover ?? '');
    const [best, ...others] = formats.sort(byPreference).map(({ file }) => file);
    if (!best) continue;
    if (metadata?.facts) yield book([best, ...others], metadata, cover);
    else for (const file of [best, ...others]) yield book([file], undefined, cover);
  }
}

function byPreference(a: Named, b: Named): number {
  return FILE_FORMATS.indexOf(a.format) - FILE_FORMATS.indexOf(b.format);
}

function book(files: Book['files'], metadata?: KnownFile, cover?: KnownFile): Book {
  const parts = [...files, metadata, cover];
  const before = books.get(parts);
  if (before) return before;
  const stated = metadata?.facts?.identifiers?.find((id) => id.startsWith('urn:uuid:'));
  const states = parts.map(
    (file) =>
      file && [file.path, file.hash, file.added, file.flaw?.kind, file.bookId, file.readerVersion],
  );
  return books.set(parts, {
    id: files[0].bookId ?? stated ?? uuidOf(files[0].hash),
    files,
    metadata,
    cover: [cover, ...files].find((file) => file?.cover),
    added: metadata?.calibre?.added ?? Math.min(...files.map(({ added }) => added)),
    revision: digest(JSON.stringify(states)),
  });
}

/** Readers are given an entry's id unchanged only if it is a UUID. Others are mixed with the title. */
export function uuidOf(text: string): string {
  const hex = hash('sha256', text, 'hex');
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, 'urn:uuid:$1-$2-8$3-8$4-$5');
}
