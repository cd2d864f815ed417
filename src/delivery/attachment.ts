import type { Book } from '../aggregate/library/library.js';
import { RequestError } from '../base/request-error.js';
import type { Catalog } from '../catalog/catalog.js';
import { copiesOf, filesOf } from '../catalog/files/copies.js';
import { bestToConvert, formatNamed } from '../catalog/files/device-formats.js';
import type { FileFormat } from '../opds/file-formats.js';
import type { Device } from '../users/device.js';

/** Amazon takes a message of 50 MB, and base64 adds over a third. */
export const LARGEST_ATTACHMENT = 36_000_000;

/** What Amazon takes by mail, the best first. It no longer takes its own formats that way. */
const MAILABLE = ['epub', 'pdf', 'docx', 'doc', 'rtf', 'txt', 'html'];
const AT_AMAZON = /@(free\.)?kindle\.(com|cn)$/i;

export interface Attachment {
  readonly format: FileFormat;
  readonly isConverted: boolean;
}

/** Which file to mail. Throws a 422 that says why, if none will do. */
export async function attachmentFor(
  catalog: Catalog,
  book: Book,
  device: Device,
): Promise<Attachment> {
  const taken = formatsTakenBy(device);
  const [copies = []] = await copiesOf(catalog, [book]);
  const files = filesOf(copies).filter(({ isPart }) => !isPart);
  const usable = taken.flatMap((name) => files.filter(({ format }) => format.name === name));
  const fitting = usable.find(({ link }) => (link.length ?? 0) <= LARGEST_ATTACHMENT);
  if (fitting) return { format: fitting.format, isConverted: false };
  if (usable.length > 0) throw tooLarge();

  const held = [...new Set(files.map(({ format }) => format.name))];
  const target = formatNamed(taken[0]);
  if (target && catalog.canConvert && bestToConvert(held))
    return { format: target, isConverted: true };
  const has = held.length > 0 ? `is only ${listed(held)}` : 'has no whole file';
  throw new RequestError(422, `This book ${has}, and by e-mail the device takes ${listed(taken)}.`);
}

export function tooLarge(): RequestError {
  return new RequestError(
    422,
    `The file is too large for e-mail: over ${LARGEST_ATTACHMENT / 1e6} MB.`,
  );
}

/** A Kindle's `format` is for its browser. A kepub is no use to anything that gets mail. */
function formatsTakenBy({ format, kind, email = '' }: Device): string[] {
  const isKindle = kind === 'kindle' || AT_AMAZON.test(email);
  const isOwnTaken = format && format !== 'kepub' && (!isKindle || MAILABLE.includes(format));
  return [...new Set([...(isOwnTaken ? [format] : []), ...MAILABLE])];
}

function listed(formats: readonly string[]): string {
  return new Intl.ListFormat('en', { type: 'disjunction' }).format(
    formats.map((name) => name.toUpperCase()),
  );
}
