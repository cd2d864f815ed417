import { Rel } from '../../../opds/links.js';
import type { Entry, Link } from '../../../opds/model.js';
import { bookName } from '../disk/file-names.js';
import { nameOf } from '../disk/raw-path.js';
import { sizeOf } from '../disk/stamp.js';
import { isInstalled } from '../optional-libraries.js';
import type { Urls } from './addresses.js';
import { type Book, keyOf } from './book.js';
import { factsOfBook } from './book-facts.js';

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
