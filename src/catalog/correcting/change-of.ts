import { splitId } from '../../aggregate/identity/book-id.js';
import type { Change, Rename, Split } from '../../aggregate/library/corrections/correction.js';
import type { Book } from '../../aggregate/library/library.js';
import { authorNames } from '../../aggregate/metadata/author-names.js';
import { cleanMetadata } from '../../aggregate/metadata/clean-metadata.js';
import { FieldError } from '../../base/field-error.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import { bookFileName } from '../../opds/book-file-name.js';
import type { Catalog } from '../catalog.js';
import type { CorrectionBody } from './correction-body.js';

/** What a correction asks for, by the ids that its books have now. Throws a 4xx if it can't be. */
export async function changeOf(
  catalog: Catalog,
  body: CorrectionBody,
): Promise<{ change: Change; books: readonly Book[] }> {
  await catalog.untilLoaded();
  if (body.kind === 'rename') return { change: renameOf(catalog, body), books: [] };
  if ('books' in body) {
    const [one, other] = [
      await catalog.books.get(body.books[0]),
      await catalog.books.get(body.books[1]),
    ];
    if (one.id === other.id) throw new FieldError({ books: 'are one book already' }, 409);
    return { change: { kind: body.kind, books: [one.id, other.id] }, books: [one, other] };
  }
  const book = await catalog.books.get(body.book);
  const books = [book];
  if (body.kind === 'split') return { change: await splitOf(catalog, book, body.source), books };
  if (body.kind === 'hide') {
    const parts = [...new Set([book.id, ...partsOf(book)])];
    return { change: { kind: 'hide', book: book.id, parts }, books };
  }
  const { position, series = book.series?.name } = body.fields;
  if (typeof position === 'number' && !series) {
    throw new FieldError({ 'fields.position': 'needs a series' });
  }
  return { change: { ...body, book: book.id }, books };
}

function renameOf(catalog: Catalog, rename: Rename): Rename {
  const { field, from, to } = rename;
  if (from === to) throw new FieldError({ to: 'must differ from the present name' });
  // A source may list "King, Stephen", whom the library knows as Stephen King.
  const spellings = field === 'author' ? [from, ...authorNames(from).slice(0, 1)] : [from];
  const names = catalog.library().values(field);
  return { ...rename, from: spellings.find((name) => names.has(name)) ?? from };
}

async function splitOf(catalog: Catalog, book: Book, slug: string): Promise<Split> {
  const source = catalog.sources.find(slug)?.source;
  const isLeaving = book.copies.map((copy) => copy.slug === source?.slug);
  if (!source || !isLeaving.includes(true)) {
    throw new FieldError({
      source: `must be one of the book's sources: ${book.sources.join(', ')}`,
    });
  }
  if (!isLeaving.includes(false)) throw new FieldError({ source: "is the book's only one" }, 409);

  const partsThat = (leave: boolean): string[] => [
    ...new Set(partsOf(book).filter((_, at) => isLeaving[at] === leave)),
  ];
  const [staying, lastingSlug] = [partsThat(false), lastingSlugOf(source)];
  const leaving = partsThat(true).map((from) => ({
    from,
    id: staying.includes(from) ? splitId(from, lastingSlug) : from,
  }));
  const [entry] = await catalog.pages.entries(book.copies.filter((_, at) => isLeaving[at]));
  const { title, authors } = entry ? cleanMetadata(entry) : book;
  const fileName = bookFileName(title, authors[0]);
  return { kind: 'split', book: book.id, source: lastingSlug, leaving, staying, fileName };
}

/** By copy. */
function partsOf({ id, parts, copies }: Book): readonly string[] {
  return parts ?? copies.map(() => id);
}
