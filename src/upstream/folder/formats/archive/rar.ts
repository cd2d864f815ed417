import { cutShort, encrypted } from '../../flaw.js';
import { MOST_ENTRIES, tooManyEntries } from '../../limits.js';
import { lacking } from '../../optional-libraries.js';
import { type Bytes, lastBytes } from '../bytes.js';
import { type Archive, type ArchiveEntry, admitEntry, entryName } from './archive.js';

/** The end block of RAR 5, and of RAR 3 and 4 with any flags. */
const END_BLOCK = /1d77565103050400|7b(00|01|0[c-f])[0-9a-f]{2}(07|14)00/;

export async function openRar(bytes: Bytes): Promise<Archive> {
  const { extractorOf } = await import('./rar-extractor.js').catch(() => {
    throw lacking('node-unrar-js');
  });
  const extractor = await extractorOf(bytes);
  const { arcHeader, fileHeaders } = translated(bytes, () => {
    const list = extractor.getFileList();
    const headers = [];
    for (const header of list.fileHeaders) {
      if (headers.push(header) > MOST_ENTRIES) throw tooManyEntries();
    }
    return { ...list, fileHeaders: headers };
  });
  if (extractor.ranOut && !hasEndBlock(bytes)) throw cutShort();

  const entries = fileHeaders
    .filter(({ flags }) => !flags.directory)
    .map(({ name, unpSize, flags }): ArchiveEntry => {
      admitEntry(unpSize, flags.encrypted);
      const read = async (): Promise<Buffer> =>
        translated(bytes, () => Buffer.from([...extractor.contents([name])][0]?.bytes ?? []));
      return { name: entryName(name), size: unpSize, read };
    });
  const archive = { entries, comment: arcHeader.comment };
  if (!arcHeader.flags.solid) return archive;
  return {
    ...archive,
    unpack(keep) {
      for (const entry of extractor.contents()) keep(entryName(entry.name), entry.bytes);
    },
  };
}

function hasEndBlock(bytes: Bytes): boolean {
  return END_BLOCK.test(lastBytes(bytes, 20).toString('hex'));
}

function translated<T>(bytes: Bytes, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const { reason } = error as { reason?: string };
    if (reason?.endsWith('_PASSWORD')) throw encrypted();
    throw reason && !hasEndBlock(bytes) ? cutShort() : error;
  }
}
