import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import type { Book } from '../aggregate/library/library.js';
import { RequestError } from '../base/request-error.js';
import { fetchBookFile, relayBook, requireFile } from '../catalog/files/book-files.js';
import { copiesOf } from '../catalog/files/copies.js';
import { formatOfName } from '../opds/file-formats.js';
import { attachment } from '../proxy/links/download-name.js';
import type { Relayed } from '../proxy/relay/relay.js';
import { BinaryId } from '../users/progress/document-ids.js';
import { fileAmong } from './describe-book.js';
import { bookOf, type Kobo } from './kobo.js';
import { confirmBook, type ServedFile } from './records.js';
import { mapSpans } from './spans/map-spans.js';

export async function download(kobo: Kobo, id: string): Promise<{ book: Book; relayed: Relayed }> {
  const { records, files, catalog, signal } = kobo;
  const book = bookOf(kobo, id);
  await confirmBook(records, id);
  const relayed = await fromDisk(kobo, id, book).catch((error: unknown) => {
    // A full disk costs the spans, and not the book.
    if (!(error instanceof RequestError && error.status === 507)) throw error;
    const format = formatOfName('.kepub.epub');
    return relayBook(catalog, files, { book, format }, { method: 'GET', signal });
  });
  return { book, relayed };
}

/** The same bytes as last time while the cache has them, so that the Kobo's places still fit. */
async function fromDisk(kobo: Kobo, id: string, book: Book): Promise<Relayed> {
  const { records, files, catalog } = kobo;
  const earlier = await records.files.get(id);
  const isFit =
    earlier?.spans.length && earlier.sources.every((slug) => catalog.sources.find(slug));
  const path =
    (isFit && (await files.made.find(earlier.key))) ||
    (await files.made.pathOf((await prepareFile(kobo, id, book)).key));
  const headers = {
    'content-type': 'application/epub+zip',
    'content-length': String((await stat(path)).size),
    'content-disposition': attachment(book.fileName, { extension: 'kepub.epub' }),
  };
  const body = { start: Buffer.alloc(0), rest: createReadStream(path) };
  return { slug: book.sources[0] ?? '', url: '', status: 200, headers, ...body };
}

/** Fetches the book, makes its kepub, and stores where its spans are. */
export async function prepareFile(kobo: Kobo, id: string, book: Book): Promise<ServedFile> {
  const { catalog, files, records } = kobo;
  const [copies = []] = await copiesOf(catalog, [book]);
  const { format } = requireFile(fileAmong(copies));
  // It goes on when the Kobo gives up, so that the next try is quick.
  const original = await fetchBookFile(catalog, files, { book, format }, { signal: files.signal });
  const document = await binaryIdOf(original.path);
  let file: ServedFile = { key: original.key, sources: book.sources, document, spans: [] };
  try {
    if (format.name !== 'kepub') file = { ...file, key: await files.kepubs.from(original.key) };
    const paths = [files.made.pathOf(file.key), files.made.pathOf(original.key)] as const;
    file = { ...file, spans: await mapSpans(...(await Promise.all(paths))) };
  } catch (error) {
    files.signal.throwIfAborted();
    files.logger.warn(
      `A Kobo can’t be told places in "${book.fileName}": ${(error as Error).message}`,
    );
  }
  await kobo.devices.unlessRevoked(kobo.device, (change) => change.set(records.files, id, file));
  return file;
}

async function binaryIdOf(path: string): Promise<string> {
  const id = new BinaryId();
  for await (const chunk of createReadStream(path)) id.update(chunk as Buffer);
  return id.digest();
}
