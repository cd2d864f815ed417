// A file server knows little of a book but the name of its file.
import { formatOfName } from '../../opds/file-formats.js';
import { authorSide } from '../../opds/file-names/author-side.js';
import type { NamedFile } from '../../opds/file-names/named-file.js';
import { readFileName, stemOf } from '../../opds/file-names/read-file-name.js';
import { isAcquisition } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import { terms } from '../../search/text/analyzer.js';
import { authorNames } from './author-names.js';

const EXTENSION = /\.[A-Za-z][\dA-Za-z]{1,4}$/;
/** Of `authorSide`: as much as a known given name shows. */
const CLEAR = 3;
const FEWEST_CLEAR_NAMES = 3;
const USUAL = 0.9;

/** What the title says, if it is the file's name with or without its extension. */
export function fromFileName(title: string, entry: Entry): NamedFile | undefined {
  const isWhole = isFileName(title);
  if (!isWhole && !title.includes(' - ') && !isFileName(entry.id)) return undefined;
  const { file, folders } = pathOf(entry);
  if (!isWhole && !isFileName(file)) return undefined;
  const name = isWhole ? title : file;
  const authors = entry.authors?.flatMap((author) => authorNames(author.name)) ?? [];
  const named = readFileName(name, folders, sideOf(name, authors));
  const stated = { ...named, author: authors.length > 0 ? undefined : named.author };
  if (isWhole) return stated;
  if (file.startsWith(`${title}.`)) {
    return authors.length === 0 || authors.some((one) => shareWord(one, named.author))
      ? stated
      : undefined;
  }
  return { title, author: passedOverAuthor(named, title, file, authors) };
}

/** dir2opds gives only the last of a file's creators, who is often its translator. */
function passedOverAuthor(
  named: NamedFile,
  title: string,
  file: string,
  authors: readonly string[],
): string | undefined {
  const isLatin = (name: string): boolean => /[a-z]/i.test(name);
  const isSure =
    Math.abs(authorSide(stemOf(file))) >= CLEAR &&
    terms(named.title).join() === terms(title).join();
  const isListed = authors.some(
    (name) => shareWord(name, named.author) || isLatin(name) !== isLatin(named.author ?? ''),
  );
  return isSure && !isListed ? named.author : undefined;
}

/**
 * Gives authors to the entries whose file name could be read both ways, as "Jane Eyre - Charlotte
 * Brontë.epub", if their neighbours keep to one order.
 */
export function withUsualAuthors(entries: readonly Entry[]): readonly Entry[] {
  const sides = entries.map(({ title }) => (isFileName(title) ? authorSide(stemOf(title)) : 0));
  const clear = sides.filter((side) => Math.abs(side) >= CLEAR).map(Math.sign);
  const usual = [1, -1].find(
    (sign) => clear.filter((side) => side === sign).length >= USUAL * clear.length,
  );
  if (clear.length < FEWEST_CLEAR_NAMES || !usual) return entries;
  return entries.map((entry) => {
    if (entry.authors?.length || !isFileName(entry.title)) return entry;
    const name = readFileName(entry.title, pathOf(entry).folders, usual * (CLEAR + 0.5)).author;
    return name ? { ...entry, authors: [{ name }] } : entry;
  });
}

/** A `lean` that outweighs all else, if the entry's stated author is on one side of the dash only. */
function sideOf(file: string, authors: readonly string[]): number {
  const hasAuthor = (lean: number): number => {
    const named = authors.length > 0 ? readFileName(file, [], lean).author : undefined;
    return Number(authors.some((name) => name === named || shareWord(name, named)));
  };
  return 100 * (hasAuthor(100) - hasAuthor(-100));
}

function isFileName(text: string): boolean {
  return EXTENSION.test(text) && formatOfName(text) !== undefined;
}

function shareWord(one: string, other = ''): boolean {
  const words = terms(one);
  return terms(other).some((word) => word.length > 1 && words.includes(word));
}

function pathOf({ links }: Entry): { file: string; folders: string[] } {
  const steps = decoded(links.find(isAcquisition)?.href.replace(/[?#].*/s, '') ?? '').split('/');
  return { file: steps.pop() ?? '', folders: steps.slice(-3) };
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}
