import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { readFields } from '../../base/field-error.js';
import { RequestError } from '../../base/request-error.js';
import { decodeText } from '../../opds/parse/decode-text.js';
import { NEW_SHELF, STATUSES } from '../../shelves/shelf.js';
import { isDocumentId } from '../../users/progress/place.js';

export const FORMAT = 'opds-aggregator reader';
export const VERSION = 1;

const text = z.string().max(2000);
const list = <T extends z.ZodType>(item: T) => z.array(item).default([]);
/** Other tools write a space for the T, and an offset without its colon. */
const time = z
  .string()
  .transform((typed) => typed.replace(' ', 'T').replace(/([+-]\d\d)(\d\d)$/, '$1:$2'))
  .pipe(z.iso.datetime({ offset: true, error: 'must be a time such as 2030-01-31T12:00:00Z' }));

const NAMED = z.object({
  title: text.min(1),
  authors: list(text),
  series: z.object({ name: text, position: z.number().optional() }).optional(),
  isbns: list(text),
  languages: list(text),
});

/** Every later release must read it. Fields that we don't know are passed over. */
const DATA_FILE = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION, `must be the number ${VERSION}. A higher one needs a later release`),
  /** The other lists name these by `id`, which another server needn't know. */
  books: list(NAMED.extend({ id: text })),
  /** Their books are last added first. */
  shelves: list(z.object({ ...NEW_SHELF.shape, books: list(text) })),
  statuses: list(z.object({ book: text, status: z.enum(STATUSES), at: time })),
  places: list(
    z.object({
      book: text.optional(),
      document: z.string().refine(isDocumentId, 'must be an id of up to 128 characters'),
      progress: z.string().max(16_384),
      percentage: z.number().min(0).max(1),
      device: text,
      device_id: text.optional(),
      at: time,
    }),
  ),
  /** The titles that the reader typed, and that no source has. */
  wanted: list(NAMED),
});

export type DataFile = z.output<typeof DATA_FILE>;
export type NamedBook = z.output<typeof NAMED>;

/** Throws a `RequestError` that names what is wrong with the file. */
export function readDataFile(bytes: Buffer): DataFile {
  const json = parsed(bytes);
  if (json?.format !== FORMAT) {
    throw new RequestError(
      400,
      'This is not a file that Export made. A reading list in CSV is imported under Wanted.',
    );
  }
  const file = readFields(DATA_FILE, json);
  const ids = new Set(file.books.map(({ id }) => id));
  const named = [
    ...file.shelves.flatMap(({ books }) => books),
    ...[...file.statuses, ...file.places].flatMap(({ book }) => book ?? []),
  ];
  const unknown = named.find((id) => !ids.has(id));
  if (unknown === undefined) return file;
  throw new RequestError(
    400,
    `The file names a book "${unknown.slice(0, 40)}" that its list of books lacks.`,
  );
}

function parsed(bytes: Buffer): { format?: unknown } | undefined {
  // A shell or an editor may have saved it as UTF-16, or with a byte order mark.
  const decoded = decodeText(bytes).trim();
  if (!decoded.startsWith('{')) return undefined;
  if (!isUtf8(bytes) && !bytes.includes(0)) {
    throw new RequestError(400, 'The file’s encoding could not be told. Save it as UTF-8.');
  }
  try {
    return JSON.parse(decoded) as object;
  } catch {
    throw new RequestError(400, 'The file is not whole, or its JSON is broken. Export it again.');
  }
}
