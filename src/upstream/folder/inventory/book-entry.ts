import { readFileName } from '../../../opds/file-name-title.js';
import { Rel } from '../../../opds/links.js';
import type { Entry, Link } from '../../../opds/model.js';
import { compact } from '../../../opds/values/field-values.js';
import { bookName } from '../disk/file-names.js';
import { nameOf, parentOf, type RawPath, shown } from '../disk/raw-path.js';
import { sizeOf } from '../disk/stamp.js';
import type { Facts } from '../formats/contents.js';
import { isInstalled } from '../optional-libraries.js';
import type { Urls } from './addresses.js';
import { type Book, keyOf } from './book.js';
import { statedFacts } from './stated-facts.js';

/** The file's name fills in for what isn't stated, unless Calibre has left that out. */
export function factsOfBook(book: Book): Facts & { title: string } {
  const { files, metadata } = book;
  const stated = statedFacts(book);
  if (metadata?.calibre) return { title: 'Unknown', ...stated };
  if (stated.title && stated.authors) return { ...stated, title: stated.title };
  const [{ path, flaw }] = files;
  // Under a book's own title and author, a broken file would take the place of a sound copy.
  if (!stated.title && flaw && flaw.kind !== 'unsupported') {
    return { title: shown(bookName(nameOf(path))?.stem ?? '') };
  }
  const named = factsInName(path);
  // A name that has another title in it may have been misread altogether.
  const agrees = !stated.title || stated.title.toLowerCase() === named.title.toLowerCase();
  return { ...(agrees && named), ...stated, title: stated.title ?? named.title };
}

function factsInName(path: RawPath): Facts & { title: string } {
  const { stem = '', format } = bookName(nameOf(path)) ?? {};
  const folders = shown(parentOf(path)).split('/');
  const { title, author, series, year } = readFileName(
    `${shown(stem)}.${format?.extension}`,
    folders,
  );
  const authors = author ? [{ name: author }] : undefined;
  return compact({ title, authors, series, issued: year?.toString() });
}

export function bookEntry(book: Book, urls: Urls): Entry {
  return {
    id: book.id,
    updated: new Date(book.added).toISOString(),
    ...factsOfBook(book),
    links: [...downloads(book, urls), ...covers(book, urls), ...stream(book, urls)],
  };
}

function downloads({ files }: Book, urls: Urls): Link[] {
  return files.map((file) => ({
    rel: Rel.acquisition,
    href: urls.file(keyOf(file)),
    type: bookName(nameOf(file.path))?.format.type,
    length: sizeOf(file.stamp),
  }));
}

function covers({ cover }: Book, urls: Urls): Link[] {
  if (!cover || (cover.cover === 'drawn' && !isInstalled('sharp'))) return [];
  return [
    { rel: Rel.image, href: urls.cover(keyOf(cover)), type: 'image/jpeg' },
    { rel: Rel.thumbnail, href: urls.thumbnail(keyOf(cover)), type: 'image/jpeg' },
  ];
}

function stream({ files }: Book, urls: Urls): Link[] {
  const comic = files.find(({ pages }) => pages);
  if (!comic?.pages) return [];
  const { count, type } = comic.pages;
  return [{ rel: Rel.stream, href: urls.pages(keyOf(comic)), type, stream: { count } }];
}
