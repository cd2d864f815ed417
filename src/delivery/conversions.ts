import { copyFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import pLimit from 'p-limit';
import type { Book } from '../aggregate/library/library.js';
import { DAY, MINUTE, within } from '../base/clock.js';
import { RequestError } from '../base/request-error.js';
import type { Catalog } from '../catalog/catalog.js';
import { fetchBookFile, requireFile } from '../catalog/files/book-files.js';
import {
  bestToConvert,
  conversionFor,
  formatNamed,
  wantedFormats,
} from '../catalog/files/device-formats.js';
import { conversionCommand } from '../config/config.js';
import { hasEnded, JobError } from '../store/job.js';
import { JobQueue } from '../store/job-queue.js';
import { keyOf } from '../users/viewer.js';
import { runEbookConvert } from './ebook-convert.js';
import { type BookJob, type DeliveryParts, inTempFolder, withBook } from './job-steps.js';

interface Conversion extends BookJob {
  readonly to: string;
}

const LARGEST_INPUT = 256 * 2 ** 20;
/** For so long a failure is told to whoever asks, instead of being repeated. */
const FAILURE_STANDS = 10 * MINUTE;
/** Jobs are remembered for longer, so a book that has left the cache isn't made ahead again. */
const AHEAD_FOR = 7 * DAY;
/** An old Kindle reads the first half of such a file, and a newer one the better second half. */
const OPTIONS: Readonly<Record<string, readonly string[]>> = { mobi: ['--mobi-file-type', 'both'] };

/** Makes the formats that devices want and no source has. A result is cached by its input's bytes. */
export class Conversions {
  readonly queue: JobQueue<Conversion>;
  readonly #parts: DeliveryParts;
  /** Mail converts too, and each run takes a core. */
  readonly #inTurn = pLimit(1);

  constructor(parts: DeliveryParts) {
    this.#parts = parts;
    const run = (job: Conversion, signal: AbortSignal): Promise<void> =>
      withBook(parts, job, (catalog, book) => this.convert(catalog, book, job.to, signal));
    this.queue = new JobQueue({ name: 'convert', run, giveUpAfter: DAY }, parts);
  }

  /** The path of the result, if it is there within `patience`. If not, a job goes on making it. */
  async request(
    catalog: Catalog,
    book: Book,
    to: string,
    { signal, patience }: { signal: AbortSignal; patience: number },
  ): Promise<string | undefined> {
    const { files, clock } = this.#parts;
    const { key } = await this.#input(catalog, book, to, signal);
    const ready = await files.made.find(key);
    if (ready) return ready;

    const reader = catalog.viewer.id;
    const id = `${keyOf(catalog.viewer)}-${key}`;
    const { collection } = this.queue.jobs;
    const known = await collection.get(id);
    if (known?.state !== 'failed' || clock.now() - known.dueAt >= FAILURE_STANDS) {
      await this.queue.add(
        id,
        { reader, book: book.id, to },
        { reader, again: true, isUrgent: true },
      );
      await this.#ended(id, patience);
    }
    const job = await collection.get(id);
    if (job?.state === 'failed') throw new RequestError(422, job.error ?? '');
    return files.made.find(key);
  }

  /** Queues what this reader's devices will want of the books that were lately shelved by hand. */
  async makeAhead(catalog: Catalog): Promise<void> {
    const { viewer, shelves, clock } = catalog;
    const devices = this.#parts.devices
      .of(viewer.id)
      .filter(({ format, kind }) => format || kind === 'kindle');
    if (devices.length === 0) return;
    const marks = shelves.own.flatMap((shelf) => (shelf.query ? [] : [...shelves.shelved(shelf)]));
    const books = marks.flatMap(([id, { at, imported }]) =>
      imported || clock.now() - at > AHEAD_FOR ? [] : (catalog.library().book(id) ?? []),
    );
    const jobs = await this.queue.jobs.load();
    for (const book of books) {
      for (const device of devices) {
        const wanted = wantedFormats(device, device.kind === 'kindle' ? 'Kindle' : undefined);
        const to = conversionFor(book.formats, wanted, device);
        const id = `${keyOf(viewer)}-${book.id}-${to}`;
        if (to && !jobs.has(id))
          await this.queue.add(id, { reader: viewer.id, book: book.id, to }, { reader: viewer.id });
      }
    }
  }

  /** Returns the path of the result. For a job, as it may take minutes. */
  convert(catalog: Catalog, book: Book, to: string, signal: AbortSignal): Promise<string> {
    const { files, clock, config } = this.#parts;
    return this.#inTurn(async () => {
      const command = conversionCommand(config());
      if (!command) throw new JobError('Conversion has been turned off.', true);
      const { key, path, extension } = await this.#input(catalog, book, to, signal);
      if (await files.made.find(key)) return files.made.pathOf(key);
      await inTempFolder(async (cwd) => {
        // It tells the formats by their extensions.
        const [input, output] = [join(cwd, `in.${extension}`), join(cwd, `out.${to}`)];
        await copyFile(path, input);
        await runEbookConvert(command, [input, output, ...(OPTIONS[to] ?? [])], {
          clock,
          signal,
          cwd,
        });
        const { size } = await stat(output).catch(() => ({ size: 0 }));
        if (size === 0) throw new JobError('The converter wrote nothing.', true);
        await files.made.make(key, (draft) => copyFile(output, draft));
      });
      return files.made.pathOf(key);
    });
  }

  /** The file to convert, with the key that its result has. */
  async #input(
    catalog: Catalog,
    book: Book,
    to: string,
    signal: AbortSignal,
  ): Promise<Record<'key' | 'path' | 'extension', string>> {
    const format = requireFile(formatNamed(bestToConvert(book.formats)));
    const { key, path } = await fetchBookFile(
      catalog,
      this.#parts.files,
      { book, format },
      { signal, largest: LARGEST_INPUT },
    );
    return { key: `${key}-${to}`, path, extension: format.extension };
  }

  async #ended(id: string, patience: number): Promise<void> {
    const { collection } = this.queue.jobs;
    let stopListening = (): void => {};
    const ended = new Promise<void>((resolve, reject) => {
      const look = () =>
        collection.get(id).then((job) => (!job || hasEnded(job)) && resolve(), reject);
      stopListening = collection.onChange(look);
      void look();
    });
    await within(this.#parts.clock, patience, ended).finally(stopListening);
  }
}
