import { setMaxListeners } from 'node:events';
import { join } from 'node:path';
import pLimit from 'p-limit';
import { untilAborted } from '../../base/abort.js';
import { type Clock, SECOND, within } from '../../base/clock.js';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import type { Source } from '../../config/config.js';
import type { Store } from '../../store/store.js';
import { orTimeout, READER_PATIENCE } from '../patience.js';
import {
  type FeedRequest,
  type FetchedFeed,
  NOT_MODIFIED,
  type ScanProgress,
  type StreamRequest,
  type UpstreamStream,
} from '../upstream.js';
import { UpstreamError } from '../upstream-error.js';
import { BookFolder, type InventoryWithFeeds } from './book-folder.js';
import { type OpenFile, openInside } from './disk/open-inside.js';
import { stampOf } from './disk/stamp.js';
import { FlawError, fileChanged, flawOf } from './flaw.js';
import { type Address, addressOf } from './inventory/addresses.js';
import type { FeedPage } from './inventory/feeds.js';
import { isInstalled, type OptionalLibrary } from './optional-libraries.js';
import type { KnownFile } from './scan/known-file.js';
import { inBrief, type ScanNote, scanNotes } from './scan/scan-notes.js';
import { describeHeld } from './scan/sudden-loss.js';
import { sharpHasFailed } from './serve/images.js';
import { Pictures } from './serve/pictures.js';
import { sendFile } from './serve/send-file.js';
import { Workers } from './work/workers.js';

export interface FolderParts {
  readonly clock: Clock;
  /** Without it, every start reads all files. */
  readonly store?: Store;
  /** Where solid archives are unpacked, and Calibre's database is copied to be read. */
  readonly cacheDir?: string;
}

/** A crawl that starts so soon after `hasChanged` found a change uses that scan, and makes none. */
const CRAWL_FOLLOWS = 5 * SECOND;
/** Callers of `feed` cache feeds by their size, which is about this for each entry. */
const ENTRY_BYTES = 1500;

/** Answers for a folder as a catalog's server would. */
export class FolderUpstream {
  readonly #source: Source;
  readonly #root: string;
  readonly #clock: Clock;
  readonly #closing = new AbortController();
  readonly #folder: BookFolder;
  readonly #pictures: Pictures;
  /** A dead network disk would otherwise take all of the threads that the store needs too. */
  readonly #opening = pLimit(1);
  #changeSeenAt = Number.NEGATIVE_INFINITY;

  constructor(source: Source, root: string, { clock, store, cacheDir }: FolderParts) {
    setMaxListeners(0, this.#closing.signal);
    const workers = new Workers(this.#closing.signal);
    this.#source = source;
    this.#root = root;
    this.#clock = clock;
    const ownDir = cacheDir && join(cacheDir, lastingSlugOf(source));
    const scratchDir = ownDir && `${ownDir}.calibre`;
    this.#folder = new BookFolder({ source, root, workers, clock, store, scratchDir });
    this.#pictures = new Pictures(root, workers, ownDir);
    // So that the status names broken files after a restart. A scan tries again if this fails.
    this.#folder.known().catch(() => {});
  }

  get progress(): ScanProgress | undefined {
    return this.#folder.progress;
  }

  get note(): string | undefined {
    return inBrief(this.notes);
  }

  get error(): string | undefined {
    const held = this.#folder.inventory?.held;
    return held && describeHeld(this.#source, held);
  }

  get notes(): ScanNote[] {
    const { inventory, omissions, files } = this.#folder;
    const flawed = inventory?.flawed ?? [];
    const needed = (library: OptionalLibrary): boolean =>
      flawed.some(({ flaw }) => flaw?.kind === 'unsupported' && flaw.reason.endsWith(library));
    const missingLibraries = [
      ...(isInstalled('sharp') && !sharpHasFailed() ? [] : (['sharp'] as const)),
      ...(['@embedpdf/pdfium', 'node-unrar-js'] as const).filter(needed),
    ];
    const badImages = this.#pictures.failuresAmong(files);
    return scanNotes({ ...omissions, flawed, badImages, missingLibraries });
  }

  get folder(): BookFolder {
    return this.#folder;
  }

  async hasChanged(rootEtag: string | undefined, signal: AbortSignal): Promise<boolean> {
    const { feeds } = await untilAborted(this.#folder.scan(), signal);
    if (feeds.rootEtag === rootEtag) return false;
    this.#changeSeenAt = this.#clock.now();
    return true;
  }

  async feed(url: string, request: FeedRequest): Promise<FetchedFeed | typeof NOT_MODIFIED> {
    const page = await untilAborted(this.#page(url, request), request.signal);
    if (!page) throw notFound();
    if (page.etag === request.etag) return NOT_MODIFIED;
    const feed = page.feed();
    return { feed, etag: page.etag, bytes: ENTRY_BYTES * (feed.entries.length + 1) };
  }

  async open(url: string, request: StreamRequest): Promise<UpstreamStream> {
    const address = addressOf(this.#source.url, url);
    if (!address || !('key' in address)) throw notFound();
    const send = async (file: KnownFile | undefined): Promise<UpstreamStream> => {
      if (!file) throw notFound('that file is gone: it is not in the folder any more');
      if (address.kind === 'file') return sendFile(file, await this.#openFile(file), request);
      const image = await untilAborted(this.#pictures.send(file, address, request), request.signal);
      if (image) return image;
      throw notFound(`the book has no ${address.kind === 'page' ? 'such page' : 'cover'}`);
    };
    const file = await this.#soon(this.#folder.find(({ fileAt }) => fileAt(address.key)));
    return send(file)
      .catch(async (error: unknown) => {
        if (!file || !hasMoved(error)) throw error;
        return send(await this.#soon(this.#folder.relocate(file, address.key)));
      })
      .catch((error: unknown) => {
        throw error instanceof FlawError ? unreadable(error) : error;
      });
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#folder.idle();
  }

  async #page(url: string, { background }: FeedRequest): Promise<FeedPage | undefined> {
    const address = addressOf(this.#source.url, url);
    if (url !== this.#source.url) {
      await this.#folder.catchUp();
      return this.#folder.find((inventory) => pageAt(address, inventory));
    }
    const followsLook = this.#clock.now() - this.#changeSeenAt < CRAWL_FOLLOWS;
    this.#changeSeenAt = Number.NEGATIVE_INFINITY;
    // A reader asks for the root only until the first crawl ends, and is given the books so far.
    if (!background) await within(this.#clock, SECOND, this.#folder.scan());
    else if (!followsLook) await this.#folder.scan();
    return pageAt(address, await this.#folder.known());
  }

  async #openFile({ path, stamp }: KnownFile): Promise<OpenFile> {
    const opening = this.#opening(openInside, this.#root, path);
    const file = await this.#soon(opening).catch((error: unknown) => {
      opening.then(({ handle }) => handle.close()).catch(() => {});
      if (error instanceof UpstreamError) throw error;
      throw new FlawError('unreadable', flawOf(error).reason);
    });
    if (stampOf(file.stats) === stamp) return file;
    await file.handle.close();
    throw fileChanged();
  }

  #soon<T>(work: Promise<T>): Promise<T> {
    return orTimeout(this.#clock, READER_PATIENCE, work);
  }
}

function pageAt(address: Address | undefined, { feeds }: InventoryWithFeeds): FeedPage | undefined {
  if (address?.kind === 'folder') return feeds.folder(address.id, address.page);
  return address?.kind === 'newest' ? feeds.newest(address.from) : undefined;
}

function hasMoved(error: unknown): boolean {
  return error instanceof FlawError && ['changed', 'unreadable'].includes(error.kind);
}

function notFound(reason = 'that is not in the folder'): UpstreamError {
  return new UpstreamError('status', reason, { status: 404 });
}

function unreadable({ kind, message }: FlawError): UpstreamError {
  return new UpstreamError(
    kind === 'unreadable' ? 'unreachable' : 'malformed',
    `the file ${message}`,
  );
}
