import { stat } from 'node:fs/promises';
import type { Book } from '../../aggregate/library/library.js';
import { RequestError } from '../../base/request-error.js';
import { type FileFormat, formatOfName } from '../../opds/file-formats.js';
import type { FileServices } from '../../proxy/file-services.js';
import { relayKepub } from '../../proxy/kepub/relay-kepub.js';
import { partsAmong } from '../../proxy/links/parts.js';
import { relayOneCopy, type SharedLink } from '../../proxy/relay/one-copy.js';
import { bytesOf, type Relayed, type RelayRequest } from '../../proxy/relay/relay.js';
import type { Catalog } from '../catalog.js';
import { type CopyFile, copiesOf, filesOf } from './copies.js';

/** A merged book's file. A kepub that no source has is made from the EPUB. */
export async function relayBook(
  catalog: Catalog,
  services: FileServices,
  { book, format }: { readonly book: Book; readonly format?: FileFormat },
  request: RelayRequest,
): Promise<Relayed> {
  const files = await filesIn(catalog, book, format);
  if (files.length === 0 && format?.name === 'kepub') {
    const epub = await wholeBookLink(catalog, book, formatOfName('.epub'));
    return relayKepub(requireFile(epub), request, services);
  }
  // A Kindle's browser asks for an AZW3 under this name.
  if (files.length === 0 && format?.name === 'azw') {
    return relayBook(catalog, services, { book, format: formatOfName('.azw3') }, request);
  }
  // The first of several tracks can't stand in for another copy, but saved links lead to it.
  const usable = files[0]?.isPart ? files.slice(0, 1) : files.filter(({ isPart }) => !isPart);
  return relayOneCopy(requireFile(linkTo(book, usable)), request, services);
}

/** A whole book in a local file, for work that a passing stream won't do for. */
export interface LocalBookFile {
  /** Valid for a minute, so open it at once. It has no extension. */
  readonly path: string;
  /** A hash of its bytes, from which to name what is made of it. */
  readonly key: string;
  readonly size: number;
}

/** From the source, or from the kept copy. Like `relayBook`, it doesn't count as a download. */
export async function fetchBookFile(
  catalog: Catalog,
  services: FileServices,
  { book, format }: { readonly book: Book; readonly format: FileFormat },
  { signal, largest }: { readonly signal: AbortSignal; readonly largest?: number },
): Promise<LocalBookFile> {
  const link = requireFile(await wholeBookLink(catalog, book, format));
  const relayed = await relayOneCopy(link, { method: 'GET', signal }, services);
  const bytes = bytesOf(relayed.copy.upstream, relayed);
  const key = await services.made.keep(bytes, largest).finally(() => relayed.rest.destroy());
  const path = await services.made.pathOf(key);
  return { path, key, size: (await stat(path)).size };
}

/** The copies that hold all of the book in one file of this format, if any do. */
export async function wholeBookLink(
  catalog: Catalog,
  book: Book,
  format: FileFormat | undefined,
): Promise<SharedLink | undefined> {
  const files = await filesIn(catalog, book, format);
  return linkTo(
    book,
    files.filter(({ isPart }) => !isPart),
  );
}

export function requireFile<T>(found: T | undefined): T {
  if (!found) throw new RequestError(404, 'No source has the book in this format at present.');
  return found;
}

async function filesIn(catalog: Catalog, book: Book, format?: FileFormat): Promise<CopyFile[]> {
  const [copies = []] = await copiesOf(catalog, [book]);
  return filesOf(copies).filter((file) => file.format === format);
}

function linkTo({ id, fileName: name }: Book, files: readonly CopyFile[]): SharedLink | undefined {
  const [first, ...others] = files.map(({ copy: { upstream }, link, format }) => ({
    ...{ upstream, name, format },
    url: link.href,
  }));
  return first && { id: `${id}:${first.format.name}`, copies: [first, ...others] };
}

/** A book in several parts counts as downloaded once, with its first. */
export async function isLaterPart(catalog: Catalog, book: Book, url: string): Promise<boolean> {
  const [copies = []] = await copiesOf(catalog, [book]);
  return copies.some(({ entry }) => {
    const [, ...later] = partsAmong(entry.links).keys();
    return later.some(({ href }) => href === url);
  });
}
