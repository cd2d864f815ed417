import { copyFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Book } from '../aggregate/library/library.js';
import { randomLetters } from '../base/random-letters.js';
import { RequestError } from '../base/request-error.js';
import type { Catalog } from '../catalog/catalog.js';
import { fetchBookFile } from '../catalog/files/book-files.js';
import { nameOnDisk } from '../proxy/links/download-name.js';
import type { Collection } from '../store/collection.js';
import { hasEnded, type Job, JobError, type JobReport, jobReport } from '../store/job.js';
import { JobQueue } from '../store/job-queue.js';
import { type Transaction, transact } from '../store/transaction.js';
import type { Device } from '../users/device.js';
import { attachmentFor, LARGEST_ATTACHMENT, tooLarge } from './attachment.js';
import type { Conversions } from './conversions.js';
import { type BookJob, type DeliveryParts, inTempFolder, withBook } from './job-steps.js';
import { countMail } from './mail-allowance.js';
import { sendLetter } from './smtp.js';

export interface Mail extends BookJob {
  readonly device: string;
  readonly title: string;
  readonly messageId: string;
}

/** Mails books to devices, each as a stored job. */
export class Mailer {
  readonly queue: JobQueue<Mail>;
  readonly #parts: DeliveryParts;
  readonly #conversions: Conversions;

  constructor(parts: DeliveryParts, conversions: Conversions) {
    this.#parts = parts;
    this.#conversions = conversions;
    const run = (mail: Mail, signal: AbortSignal): Promise<void> =>
      withBook(parts, mail, (catalog, book) => this.#deliver(catalog, book, mail, signal));
    this.queue = new JobQueue({ name: 'mail', run }, parts);
  }

  /** By book, when it was queued. It outlives the job, so that a shelf sends a book once. */
  mailedTo(device: Device): Collection<number> {
    return this.#parts.devices.recordsOf(device, 'mailed');
  }

  /** For the Send button. A second tap while the first one waits sends nothing more. */
  async send(catalog: Catalog, key: string, device: Device): Promise<JobReport> {
    // A live hit joins the library until it is sent, for the job to find it again.
    const book =
      (await catalog.books.find(key)) ?? (await catalog.books.retain(key, holderOf(device)));
    try {
      await attachmentFor(catalog, book, device);
      const job = await transact(this.#parts.store, (transaction) =>
        this.#add(transaction, book, device),
      );
      return jobReport('mail', idOf(device, book), job);
    } catch (error) {
      await catalog.books.release(book.id, holderOf(device));
      throw error;
    }
  }

  /** For a shelf. A refused file is the job's failure, where the reader can see it. */
  sendOnce(book: Book, device: Device): Promise<void> {
    return this.#parts.devices.unlessRevoked(device, async (transaction) => {
      const sentAt = await transaction.get(this.mailedTo(device), book.id);
      if (sentAt === undefined) await this.#add(transaction, book, device);
    });
  }

  /** The latest first. */
  async jobsOf({ id }: Device): Promise<Job<Mail>[]> {
    const jobs = await this.queue.jobs.collection.all(`${id}:`);
    return [...jobs.values()].sort((a, b) => b.queuedAt - a.queuedAt);
  }

  async #add(transaction: Transaction, book: Book, device: Device): Promise<Job<Mail>> {
    const { reader } = device;
    const id = idOf(device, book);
    const known = await transaction.get(this.queue.jobs.collection, id);
    if (known && !hasEnded(known)) return known;
    await countMail(transaction, reader, this.#parts);
    const mail = {
      reader,
      book: book.id,
      device: device.id,
      title: book.title,
      messageId: randomLetters(),
    };
    transaction.set(this.mailedTo(device), book.id, this.#parts.clock.now());
    return this.queue.addIn(transaction, id, mail, { reader, again: true });
  }

  async #deliver(catalog: Catalog, book: Book, mail: Mail, signal: AbortSignal): Promise<void> {
    const { devices, files, config } = this.#parts;
    const device = devices.get(mail.reader, mail.device);
    const { smtp } = config();
    if (!device.email) throw new JobError('The device has no e-mail address any more.', true);
    if (!smtp) throw new JobError('No mail server is set.');
    const to = device.email;
    const { format, isConverted } = await attachmentFor(catalog, book, device);
    const fetched = () =>
      fetchBookFile(
        catalog,
        files,
        { book, format },
        { signal, largest: LARGEST_ATTACHMENT },
      ).catch((error: unknown) => {
        throw error instanceof RequestError && error.status === 413 ? tooLarge() : error;
      });
    const cached = isConverted
      ? await this.#conversions.convert(catalog, book, format.name, signal)
      : (await fetched()).path;

    await inTempFolder(async (folder) => {
      // The cache may drop its file while a slow server is still taking it.
      const path = join(folder, 'book');
      if (format.name !== 'epub' || !(await mended(cached, path, book)))
        await copyFile(cached, path);
      if ((await stat(path)).size > LARGEST_ATTACHMENT) throw tooLarge();
      const title = book.title.replace(/\p{Cc}/gu, ' ');
      const attachment = {
        path,
        filename: nameOnDisk(book.fileName, format),
        contentType: format.type,
      };
      // Amazon sees no attachment without a body, and takes the subject "Convert" as an order.
      const words = {
        subject: `Book: ${title.slice(0, 200)}`,
        text: `${title}\n${book.authors.join(', ')}\n`,
      };
      await sendLetter(smtp, { id: mail.messageId, to, attachment, ...words }, signal);
    });
    // The book has gone out, so nothing may fail the job any more.
    await catalog.books.release(book.id, holderOf(device)).catch(() => {});
  }
}

function holderOf({ id }: Device): string {
  return `mail:${id}`;
}

function idOf(device: Device, book: Book): string {
  return `${device.id}:${book.id}`;
}

/** False if it needs no mending, or can't be read as an EPUB, and so goes as it is. */
async function mended(epub: string, copy: string, { id, languages }: Book): Promise<boolean> {
  const { mendEpub } = await import('./amazon/mend-epub.js');
  return mendEpub(epub, copy, { id, language: languages[0] ?? 'en' }).catch(() => false);
}
