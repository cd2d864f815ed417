import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Book } from '../aggregate/library/library.js';
import { RequestError } from '../base/request-error.js';
import type { Catalog, CatalogFor } from '../catalog/catalog.js';
import type { Config } from '../config/config.js';
import type { FileServices } from '../proxy/file-services.js';
import { JobError } from '../store/job.js';
import type { JobParts } from '../store/job-queue.js';
import { withoutAdvice } from '../upstream/blame.js';
import type { Devices } from '../users/devices.js';

/** What mail and conversion need of the server. Both outlive reloads, so they ask for the config. */
export interface DeliveryParts extends JobParts {
  readonly files: FileServices;
  readonly devices: Devices;
  readonly catalogFor: CatalogFor;
  config(): Config;
}

/** Part of the store format. */
export interface BookJob {
  readonly reader: string;
  readonly book: string;
}

/** Does a job's work on the book as its reader may see it now. A source's failure is tried again. */
export async function withBook(
  { catalogFor }: DeliveryParts,
  { reader, book }: BookJob,
  work: (catalog: Catalog, book: Book) => Promise<unknown>,
): Promise<void> {
  const catalog = catalogFor({ id: reader });
  if (!catalog) throw new JobError('Its reader has been removed.', true);
  try {
    await work(catalog, await catalog.books.get(book));
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    throw new JobError(withoutAdvice(error).message, error.status < 500);
  }
}

export async function inTempFolder<T>(work: (folder: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'opds-aggregator-'));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
