import type { Book } from '../aggregate/library/library.js';
import { RequestError } from '../base/request-error.js';
import { readNameInUrl } from '../proxy/download-name.js';
import { firstToAnswer } from '../proxy/first-to-answer.js';
import { type Relayed, relayFile } from '../proxy/relay.js';
import { terms } from '../search/text/analyzer.js';
import type { StreamRequest } from '../upstream/upstream.js';
import type { Catalog } from './catalog.js';
import { copiesOf, wholeFormat } from './copies.js';

const CANDIDATES = 20;

/** A merged book's file, from the first source that delivers it. */
export async function relayBook(
  catalog: Catalog,
  book: Book,
  nameInUrl: string,
  request: StreamRequest,
): Promise<Relayed> {
  const { format } = readNameInUrl(nameInUrl);
  const [copies = []] = await copiesOf(catalog, [book]);
  const attempts = copies.flatMap(({ upstream, entry }) => {
    const link = format && entry.links.find((offer) => wholeFormat(offer) === format);
    if (!link) return [];
    const file = { url: link.href, name: book.fileName, format };
    return (signal: AbortSignal) => relayFile(upstream, file, { ...request, signal });
  });
  if (attempts.length === 0) {
    throw new RequestError(404, 'No source has the book in this format at present.');
  }
  // Copies differ in their bytes, so a part of one doesn't continue another.
  const usable = request.headers?.range ? attempts.slice(0, 1) : attempts;
  return firstToAnswer(usable, request.signal, catalog.clock);
}

/** The book of a file in a source's own tree. Its name finds candidates, and its URL decides. */
export async function bookOfFile(
  catalog: Catalog,
  slug: string,
  file: { readonly url: string; readonly name: string },
): Promise<Book | undefined> {
  const query = terms(file.name).slice(0, CANDIDATES).join(' ');
  const { hits } = catalog
    .library()
    .find({ query, operator: 'OR', filters: { source: slug }, offset: 0, limit: CANDIDATES });
  const books = hits.map(({ book }) => book);
  const hasFile = (await copiesOf(catalog, books)).map((copies) =>
    copies.some(({ entry }) => entry.links.some(({ href }) => href === file.url)),
  );
  return books[hasFile.indexOf(true)];
}
