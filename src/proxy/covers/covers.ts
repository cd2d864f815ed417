import { writeFile } from 'node:fs/promises';
import { DAY, LATE, within } from '../../base/clock.js';
import { SingleFlight } from '../../base/single-flight.js';
import type { Metrics } from '../../metrics/metrics.js';
import { sourceFailure } from '../../upstream/blame.js';
import { READER_PATIENCE } from '../../upstream/patience.js';
import type { Upstream } from '../../upstream/upstream.js';
import { isOutage } from '../../upstream/upstream-error.js';
import { asDiskError } from '../disk/disk.js';
import type { Details, Item } from '../disk/inventory.js';
import { remove } from '../disk/layout.js';
import { detailsOf, type FetchAhead, keptId, unlessUnchanged } from '../keep/kept-details.js';
import type { Disk } from '../keep/recording.js';
import { readWhole, relayImage } from '../relay/relay.js';
import { CoverQueue } from './cover-queue.js';

export interface Cover {
  readonly type: string;
  readonly bytes: Buffer;
}

export interface CoverParts extends Disk {
  readonly metrics: Metrics;
  readonly signal: AbortSignal;
  /** When the source was last crawled. A cover can change while its URL doesn't. */
  crawledAt(slug: string): number | undefined;
  onDiskFailure(error: unknown): void;
}

interface KeptCover extends Cover {
  readonly item: Item & { readonly details: Details };
}

/** An empty frame. It is clear, so on a web page the book's title shows through. */
export const PLACEHOLDER: Cover = {
  type: 'image/png',
  bytes: Buffer.from(
    'iVBORw0KGgoAAAANSUhEUgAAAFAAAAB4AQMAAABfIOe1AAAABlBMVEX///+AgIBizNOVAAAAAnRSTlMAgJsrThgAAAAdSURBVHjaY/gPBwwNDFDAOMocZY4yR5kjnYkoHAHBQE9jKzq4yAAAAABJRU5ErkJggg==',
    'base64',
  ),
};

const LARGEST_MIB = 16;

/** Covers, from the disk where they are fresh or their source doesn't deliver. */
export class Covers {
  readonly #parts: CoverParts;
  readonly #flights = new SingleFlight<Cover>();
  readonly #queues = new WeakMap<Upstream, CoverQueue>();

  constructor(parts: CoverParts) {
    this.#parts = parts;
  }

  /** `PLACEHOLDER` if it can't be had soon. Throws if the source says that there is none. */
  async get(upstream: Upstream, url: string): Promise<Cover> {
    const { clock, metrics, signal, crawledAt, onDiskFailure } = this.#parts;
    const { source } = upstream;
    const id = keptId('cover', source, url);
    const kept = await this.#read(id);
    const oldestFresh = Math.max(clock.now() - DAY, crawledAt(source.slug) ?? 0);
    // The URL of a folder's cover names the file's contents, so it can't grow stale.
    const isFresh = !!kept && (!!source.path || kept.item.details.checkedAt >= oldestFresh);
    metrics.cacheLookup('covers', isFresh);
    if (isFresh) return kept;

    const queue = this.#queues.get(upstream) ?? new CoverQueue(clock);
    this.#queues.set(upstream, queue);
    const fetch = this.#flights.run(id, () =>
      queue.run(() => this.#fetch(upstream, url, kept, { signal }, onDiskFailure)),
    );
    try {
      // A folder's covers are made here, which is slow without anything being wrong.
      const cover = await (source.path
        ? within(clock, READER_PATIENCE, fetch)
        : queue.waitFor(fetch));
      return cover === LATE ? (kept ?? PLACEHOLDER) : cover;
    } catch (error) {
      const failure = sourceFailure(error);
      const mayPass = (failure?.details.status ?? 0) >= 429 || isOutage(failure);
      if (kept || mayPass) return kept ?? PLACEHOLDER;
      throw error;
    }
  }

  /** Keeps a cover, or confirms its copy. Throws the source's failure, or a `DiskError`. */
  async fetchAhead(upstream: Upstream, url: string, ahead: FetchAhead): Promise<void> {
    const kept = await this.#read(keptId('cover', upstream.source, url));
    await this.#fetch(upstream, url, kept, ahead, asDiskError);
  }

  async #read(id: string): Promise<KeptCover | undefined> {
    const item = await this.#parts.folder.open(id);
    const bytes = await item?.handle.readFile().catch(() => undefined);
    await item?.handle.close();
    return item && bytes && { item, bytes, type: typeOf(item.details) };
  }

  async #fetch(
    upstream: Upstream,
    url: string,
    kept: KeptCover | undefined,
    { signal, pin, ...how }: Pick<FetchAhead, 'signal'> & Partial<FetchAhead>,
    onDiskFailure: (error: unknown) => void,
  ): Promise<Cover> {
    const { folder, clock, metrics } = this.#parts;
    const { book, listedAs } = { ...kept?.item.details, ...how };
    const headers = unlessUnchanged(kept?.item.details);
    const request = { method: 'GET', signal, headers, onFault: metrics.upstreamFailure } as const;
    const relayed = await relayImage(upstream, url, request);
    const details = { ...detailsOf(upstream.source, relayed, clock.now()), book, listedAs };
    const bytes =
      kept && relayed.status === 304
        ? kept.bytes
        : await readWhole(upstream, relayed, 'the cover', LARGEST_MIB);
    if (kept?.bytes.equals(bytes)) {
      const confirmed =
        relayed.status === 304 ? { ...details, headers: kept.item.details.headers } : details;
      await folder.amend(kept.item, confirmed, pin);
      return kept;
    }
    await this.#write(keptId('cover', upstream.source, url), bytes, details, pin).catch(
      onDiskFailure,
    );
    return { type: typeOf(details), bytes };
  }

  async #write(id: string, bytes: Buffer, details: Details, pin?: boolean): Promise<void> {
    const { folder, onDiskFailure } = this.#parts;
    const draft = await folder.draft(bytes.length);
    await writeFile(draft, bytes, { mode: 0o600 }).catch(async (error: unknown) => {
      await remove(draft);
      asDiskError(error);
    });
    const committed = folder.commit(id, draft, details, pin);
    // A reader doesn't wait for the disk to flush.
    if (pin) await committed;
    else committed.catch(onDiskFailure);
  }
}

function typeOf({ headers }: Details): string {
  return headers['content-type'] ?? 'image/jpeg';
}
