import type { Book } from '../aggregate/library/library.js';
import { RequestError } from '../base/request-error.js';
import type { Catalog } from '../catalog/catalog.js';
import type { FileServices } from '../proxy/file-services.js';
import type { Device } from '../users/device.js';
import type { Devices } from '../users/devices.js';
import type { Records } from './records.js';

/** One Kobo, for the length of a request. */
export interface Kobo {
  readonly device: Device;
  readonly records: Records;
  /** Its reader's, and loaded. */
  readonly catalog: Catalog;
  /** The absolute address that it was given, which ends in its token. */
  readonly address: string;
  readonly devices: Devices;
  readonly files: FileServices;
  /** Aborts when it hangs up. */
  readonly signal: AbortSignal;
}

export function bookOf({ catalog }: Kobo, id: string): Book {
  const book = catalog.library().book(id);
  if (!book) throw new RequestError(404, 'There is no such book.');
  return book;
}
