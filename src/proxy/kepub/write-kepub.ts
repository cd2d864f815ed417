import { isUtf8 } from 'node:buffer';
import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import yauzl from 'yauzl';
import yazl from 'yazl';
import { documentsIn, encryptedPathsIn, packagePathIn, withCoverMarked } from './epub-package.js';
import { withKoboSpans } from './kobo-spans.js';

type Rewrite = (text: string) => string;

interface Epub {
  readonly zip: yauzl.ZipFile;
  readonly entries: ReadonlyMap<string, yauzl.Entry>;
}

const MIB = 2 ** 20;
const MOST_ENTRIES = 50_000;
const LARGEST_DOCUMENT = 16 * MIB;
const LARGEST_UNPACKED = 512 * MIB;
const PACKED_ALREADY = /\.(?:jpe?g|png|gif|webp|woff2?|mp[34]|m4[av])$/i;
/** One date, so that the same EPUB gives the same bytes; and EPUB allows `mimetype` no extra field. */
const UNDATED = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true };

/** Holds one of the book's documents in memory at a time. */
export async function writeKepub(epubPath: string, kepubPath: string): Promise<void> {
  const zip = await yauzl.openPromise(epubPath, { autoClose: false, decodeStrings: false });
  try {
    const epub = { zip, entries: await entriesOf(zip) };
    const rewrites = await rewritesFor(epub);
    const kepub = new yazl.ZipFile();
    const output = kepub.outputStream as Readable;
    const fail = (error: Error): void => void output.destroy(error);
    kepub.on('error', fail);
    kepub.addBuffer(Buffer.from('application/epub+zip'), 'mimetype', {
      ...UNDATED,
      compress: false,
    });
    for (const [name, entry] of epub.entries) {
      const options = { ...UNDATED, compress: !PACKED_ALREADY.test(name) };
      kepub.addReadStreamLazy(name, options, (ready) => {
        const content = contentOf(zip, entry, rewrites.get(name));
        ready(null, Readable.from(content, { objectMode: false }).on('error', fail));
      });
    }
    kepub.end();
    await pipeline(output, createWriteStream(kepubPath));
  } finally {
    zip.close();
  }
}

async function entriesOf(zip: yauzl.ZipFile): Promise<Map<string, yauzl.Entry>> {
  if (zip.entryCount > MOST_ENTRIES) throw new Error('it holds too many files');
  const entries = new Map<string, yauzl.Entry>();
  let unpacked = 0;
  for await (const entry of zip.eachEntry()) {
    unpacked += entry.uncompressedSize;
    if (unpacked > LARGEST_UNPACKED) throw new Error('it is too large when unpacked');
    // An EPUB's names are UTF-8, whether or not the zip says so.
    const name = entry.fileNameRaw.toString().replaceAll('\\', '/').replace(/^\//, '');
    if (name !== 'mimetype' && !name.endsWith('/')) entries.set(name, entry);
  }
  return entries;
}

async function rewritesFor({ zip, entries }: Epub): Promise<Map<string, Rewrite>> {
  const textAt = async (path: string): Promise<string> => {
    const entry = entries.get(path);
    return entry ? (await readDocument(zip, entry)).toString() : '';
  };
  const opfPath = packagePathIn(await textAt('META-INF/container.xml')) ?? '';
  if (!entries.has(opfPath)) throw new Error('it has no package document');
  const documents = documentsIn(await textAt(opfPath), opfPath);
  const encrypted = encryptedPathsIn(await textAt('META-INF/encryption.xml'));
  if (encrypted.some((path) => documents.has(path))) throw new Error('its text is encrypted');
  const rewrites = new Map([...documents].map((path) => [path, withKoboSpans]));
  return rewrites.set(opfPath, withCoverMarked);
}

async function* contentOf(
  zip: yauzl.ZipFile,
  entry: yauzl.Entry,
  rewrite: Rewrite | undefined,
): AsyncIterable<Buffer> {
  if (!rewrite) return yield* await zip.openReadStreamPromise(entry);
  const bytes = await readDocument(zip, entry);
  // Latin-1 carries the bytes of any older encoding through unchanged.
  const encoding = isUtf8(bytes) ? 'utf8' : 'latin1';
  yield Buffer.from(rewrite(bytes.toString(encoding)), encoding);
}

async function readDocument(zip: yauzl.ZipFile, entry: yauzl.Entry): Promise<Buffer> {
  if (entry.uncompressedSize > LARGEST_DOCUMENT)
    throw new Error('one of its documents is too large');
  return buffer(await zip.openReadStreamPromise(entry));
}
