import { isUtf8 } from 'node:buffer';
import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import yauzl from 'yauzl';
import yazl from 'yazl';
import { declaredCharset, decodeText } from '../../opds/parse/decode-text.js';
import { documentsIn, encryptedPathsIn, packagePathIn } from './epub-package.js';
import { inChunks } from './markup.js';

/** Gives the new text in pieces, since a whole copy of a large document would be costly. */
export type Rewrite = (text: string) => Iterable<string>;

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

export interface EpubContents {
  readonly paths: readonly string[];
  readonly opfPath: string;
  /** The paths of those that hold the book's text. */
  readonly documents: ReadonlySet<string>;
  textAt(path: string): Promise<string>;
}

/**
 * Copies an EPUB with the rewrites that `plan` gives, by path, holding one document in memory at a
 * time. If there are none, it writes nothing and returns false.
 */
export async function rewriteEpub(
  epubPath: string,
  copyPath: string,
  plan: (contents: EpubContents) => Map<string, Rewrite> | Promise<Map<string, Rewrite>>,
): Promise<boolean> {
  const zip = await yauzl.openPromise(epubPath, { autoClose: false, decodeStrings: false });
  try {
    const epub = { zip, entries: await entriesOf(zip) };
    const rewrites = await plan(await contentsOf(epub));
    if (rewrites.size === 0) return false;
    const copy = new yazl.ZipFile();
    const output = copy.outputStream as Readable;
    const fail = (error: Error): void => void output.destroy(error);
    copy.on('error', fail);
    copy.addBuffer(Buffer.from('application/epub+zip'), 'mimetype', {
      ...UNDATED,
      compress: false,
    });
    for (const [name, entry] of epub.entries) {
      const options = { ...UNDATED, compress: !PACKED_ALREADY.test(name) };
      copy.addReadStreamLazy(name, options, (ready) => {
        const content = contentOf(zip, entry, rewrites.get(name));
        ready(null, Readable.from(content, { objectMode: false }).on('error', fail));
      });
    }
    copy.end();
    await pipeline(output, createWriteStream(copyPath));
    return true;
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

async function contentsOf({ zip, entries }: Epub): Promise<EpubContents> {
  const textAt = async (path: string): Promise<string> => {
    const entry = entries.get(path);
    return entry ? (await readDocument(zip, entry)).toString() : '';
  };
  const opfPath = packagePathIn(await textAt('META-INF/container.xml')) ?? '';
  if (!entries.has(opfPath)) throw new Error('it has no package document');
  const documents = documentsIn(await textAt(opfPath), opfPath);
  const encrypted = encryptedPathsIn(await textAt('META-INF/encryption.xml'));
  if (encrypted.some((path) => documents.has(path))) throw new Error('its text is encrypted');
  return { paths: [...entries.keys()], opfPath, documents, textAt };
}

async function* contentOf(
  zip: yauzl.ZipFile,
  entry: yauzl.Entry,
  rewrite: Rewrite | undefined,
): AsyncIterable<Buffer> {
  if (!rewrite) return yield* await zip.openReadStreamPromise(entry);
  const { text, encoding } = decoded(await readDocument(zip, entry));
  // UTF-16 is passed on as it is.
  const pieces = text.slice(0, 4).includes('\0') ? [text] : rewrite(text);
  for (const chunk of inChunks(pieces)) yield Buffer.from(chunk, encoding);
}

function decoded(bytes: Buffer): { text: string; encoding: 'utf8' | 'latin1' } {
  if (isUtf8(bytes)) return { text: bytes.toString(), encoding: 'utf8' };
  // Latin-1 carries the bytes of any other encoding through unchanged.
  if (declaredCharset(bytes) || bytes.subarray(0, 4).includes(0)) {
    return { text: bytes.toString('latin1'), encoding: 'latin1' };
  }
  // XML that declares no other encoding must be UTF-8, whatever a `meta` element says.
  const inMeta = declaredCharset(Buffer.alloc(0), bytes.toString('latin1', 0, 1024));
  return { text: decodeText(bytes, inMeta), encoding: 'utf8' };
}

async function readDocument(zip: yauzl.ZipFile, entry: yauzl.Entry): Promise<Buffer> {
  if (entry.uncompressedSize > LARGEST_DOCUMENT) {
    throw new Error('one of its documents is too large');
  }
  // yauzl fails unless the stream has exactly this size.
  const bytes = Buffer.alloc(entry.uncompressedSize);
  let filled = 0;
  for await (const chunk of await zip.openReadStreamPromise(entry)) {
    filled += (chunk as Buffer).copy(bytes, filled);
  }
  return bytes;
}
