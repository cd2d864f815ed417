import { isUtf8 } from 'node:buffer';
import { constants, inflateRawSync } from 'node:zlib';
import yauzl from 'yauzl';
import { cutShort, FlawError } from '../../flaw.js';
import { MOST_ENTRIES, tooManyEntries } from '../../limits.js';
import { type Bytes, lastBytes } from '../bytes.js';
import { type Archive, type ArchiveEntry, admitEntry, entryName } from './archive.js';

const END_RECORD = { signature: Buffer.from('PK\x05\x06'), length: 22, commentLengthAt: 20 };
const LONGEST_ENDING = 128 * 1024;
const STORED = 0;
const DEFLATED = 8;
const UTF8_FLAG = 0x800;

export async function openZip(bytes: Bytes): Promise<Archive> {
  // With `decodeStrings`, one odd name would fail the whole archive.
  const options = { decodeStrings: false, autoClose: false };
  const zip = await yauzl.fromRandomAccessReaderPromise(new Reader(bytes), endOf(bytes), options);
  if (zip.entryCount > MOST_ENTRIES) throw tooManyEntries();
  const entries: ArchiveEntry[] = [];
  for await (const entry of zip.eachEntry()) {
    const name = nameOf(entry);
    if (name.endsWith('/')) continue;
    admitEntry(entry.uncompressedSize, entry.isEncrypted());
    const read = async (length = Number.POSITIVE_INFINITY): Promise<Buffer> => {
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      // Deflate adds little to what it can't shrink, so more than this is no part of the entry.
      const packed = Math.min(entry.compressedSize, 1.1 * entry.uncompressedSize + 1024, length);
      return unpacked(entry, bytes.at(fileDataStart, Math.floor(packed)));
    };
    entries.push({ name, size: entry.uncompressedSize, read });
  }
  return { entries, comment: String(zip.comment) };
}

/** yauzl refuses bytes after the end record, which some programs leave there. */
function endOf(bytes: Bytes): number {
  const tail = lastBytes(bytes, LONGEST_ENDING);
  const at = tail.lastIndexOf(END_RECORD.signature);
  if (at < 0 || at + END_RECORD.length > tail.length) throw cutShort();
  const end = at + END_RECORD.length + tail.readUInt16LE(at + END_RECORD.commentLengthAt);
  if (end > tail.length) throw cutShort();
  return bytes.size - tail.length + end;
}

/** Many programs write UTF-8 without saying so. */
function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: yauzl.Entry): string {
  const flags = isUtf8(fileNameRaw) ? UTF8_FLAG : generalPurposeBitFlag;
  return entryName(yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, true));
}

function unpacked({ compressionMethod, uncompressedSize }: yauzl.Entry, packed: Buffer): Buffer {
  if (compressionMethod === STORED || uncompressedSize === 0) return packed;
  if (compressionMethod !== DEFLATED) throw new FlawError('broken', 'is packed in an unknown way');
  return inflateRawSync(packed, {
    finishFlush: constants.Z_SYNC_FLUSH,
    maxOutputLength: uncompressedSize,
    // In one piece, where the packed size makes the stated one credible.
    chunkSize: Math.max(Math.min(uncompressedSize + 1, 8 * packed.length), constants.Z_MIN_CHUNK),
  });
}

class Reader extends yauzl.RandomAccessReader {
  readonly #bytes: Bytes;

  constructor(bytes: Bytes) {
    super();
    this.#bytes = bytes;
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    callback: (error: Error | null, read?: number) => void,
  ): void {
    const copy = async (): Promise<number> =>
      this.#bytes.fill(buffer.subarray(offset, offset + length), position);
    copy().then((read) => callback(null, read), callback);
  }
}
