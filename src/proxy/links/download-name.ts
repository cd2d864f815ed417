import contentDisposition from 'content-disposition';
import { fitted } from '../../opds/book-file-name.js';
import { type FileFormat, formatOfName } from '../../opds/file-formats.js';

type Extension = Pick<FileFormat, 'extension'>;

/** Disks take 255 bytes. The rest is for the extension, and for what a reader adds, like `.part`. */
const LONGEST_NAME = 230;

// KOReader reads a URL that ends in ".fb2.zip" as a plain zip, and trusts the type if there's no dot.
const ZIPPED_FB2 = '_fb2_zip';

/** The last segment of a download URL: ASCII, with no dot but the extension's. */
export function nameInUrl(name: string, format: FileFormat | undefined): string {
  const ending = format?.name === 'fb2.zip' ? ZIPPED_FB2 : withExtension('', format);
  return asciiStem(name) + ending;
}

export function readNameInUrl(segment: string): { name: string; format?: FileFormat } {
  const file = segment.endsWith(ZIPPED_FB2) ? segment.replace(/_fb2_zip$/, '.fb2.zip') : segment;
  return { name: file.replace(/\..*/, '').replaceAll('_', ' '), format: formatOfName(file) };
}

/** Whether `readNameInUrl` gives this name back, so that a link need not carry it. */
export function survivesInUrl(name: string): boolean {
  return /^(?![ -])[A-Za-z\d -]+$(?<![ -])/.test(name) && !name.includes('  ');
}

export function withExtension(name: string, format: Extension | undefined): string {
  return format ? `${name}.${format.extension}` : name;
}

/**
 * KOReader ignores `filename*`, and percent-decodes `filename`, though older versions don't. So
 * each of the two has to fit a disk as it stands.
 */
export function attachment(name: string, format: Extension | undefined): string {
  const escapedLength = (text: string): number => escaped(text).length;
  const fallback = escaped(withExtension(fitted(name, LONGEST_NAME, escapedLength), format));
  return contentDisposition(nameOnDisk(name, format), { fallback });
}

/** What a client that takes UTF-8 saves the file as. */
export function nameOnDisk(name: string, format: Extension | undefined): string {
  return withExtension(fitted(name, LONGEST_NAME, Buffer.byteLength), format);
}

/** What KOReader makes of an `attachment`. */
export function nameInKoreader(header: string): string {
  return decodeURIComponent(/filename="([^"]*)"/.exec(header)?.[1] ?? '');
}

function escaped(name: string): string {
  return name.replace(/[^ -~]+/gu, encodeURIComponent);
}

export function attachedName(header: string | undefined): string | undefined {
  try {
    return contentDisposition.parse(header ?? '').parameters.filename;
  } catch {
    return /filename="?([^"]+)/i.exec(header ?? '')?.[1];
  }
}

function asciiStem(name: string): string {
  if (survivesInUrl(name)) return name.replaceAll(' ', '_');
  const unaccented = /[^ -~]/.test(name) ? name.normalize('NFKD').replace(/\p{M}/gu, '') : name;
  const stem = unaccented.replace(/['’]/g, '').replace(/[^A-Za-z0-9-]+/g, '_');
  return /[A-Za-z0-9](?:.*[A-Za-z0-9])?/.exec(stem)?.[0] ?? 'book';
}
