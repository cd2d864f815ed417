import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { MINUTE } from '../../../base/clock.js';
import { RequestError } from '../../../base/request-error.js';
import { SingleFlight } from '../../../base/single-flight.js';
import type { FileServices } from '../../../proxy/file-services.js';
import { type FileCopy, relayOneCopy, type SharedLink } from '../../../proxy/relay/one-copy.js';
import { bytesOf, type RelayRequest } from '../../../proxy/relay/relay.js';
import { PieceHasher, type Pieces } from './torrent-file.js';

export interface Hashed extends Pieces {
  readonly copy: FileCopy;
  /** Of the kept file, which is a hash of its bytes. */
  readonly key: string;
}

export interface SeederOptions extends FileServices {
  readonly onFault: RelayRequest['onFault'];
}

const FETCHES_AT_ONCE = 4;
const REMEMBERED = { max: 100, ttl: 10 * MINUTE, ttlResolution: 0 };

/**
 * Keeps the very bytes that a torrent describes. To relay would not do: a source may ignore
 * `Range`, or write new metadata into each download.
 */
export class Seeder {
  readonly #options: SeederOptions;
  readonly #request: RelayRequest;
  readonly #queue = pLimit(FETCHES_AT_ONCE);
  readonly #hashing = new SingleFlight<Hashed>();
  readonly #refetching = new SingleFlight<string>();
  /** For a program that gave up waiting, and will ask again. */
  readonly #unclaimed: LRUCache<string, Hashed>;
  /** Torrent clients ask again and again, which must not cost the source a download each time. */
  readonly #changed: LRUCache<string, true>;

  constructor(options: SeederOptions) {
    const { clock: perf, signal, onFault } = options;
    this.#options = options;
    this.#request = { method: 'GET', signal, onFault };
    this.#unclaimed = new LRUCache({ ...REMEMBERED, perf });
    this.#changed = new LRUCache({ ...REMEMBERED, perf });
  }

  /** Fetches the book. That goes on if the asker leaves. */
  async hash(link: SharedLink, askerLeft: AbortSignal): Promise<Hashed> {
    const copies = link.copies.map(({ upstream, url }) => [upstream.source.slug, url]);
    const id = JSON.stringify([link.id, copies]);
    const hashed =
      this.#unclaimed.get(id) ??
      (await this.#hashing.run(id, () => this.#queue(() => this.#fetchAndHash(link))));
    if (askerLeft.aborted) this.#unclaimed.set(id, hashed);
    else this.#unclaimed.delete(id);
    return hashed;
  }

  /** Where those bytes are. If they have left the cache, the source must still have the same. */
  async pathOf(key: string, copy: FileCopy): Promise<string> {
    const { made } = this.#options;
    const path = await made.find(key);
    if (path) return path;
    if (!this.#changed.has(key)) {
      const found = await this.#refetching.run(key, () => this.#queue(() => this.#fetch(copy)));
      if (found === key) return made.pathOf(key);
      this.#changed.set(key, true);
    }
    throw new RequestError(410, 'The file has changed since this torrent was made. Get a new one.');
  }

  async #fetchAndHash(link: SharedLink): Promise<Hashed> {
    const relayed = await relayOneCopy(link, this.#request, this.#options);
    const { copy, headers } = relayed;
    const hasher = new PieceHasher();
    const bytes = hasher.passing(bytesOf(copy.upstream, relayed));
    const key = await this.#options.made.keep(bytes).finally(() => relayed.rest.destroy());
    const pieces = hasher.finish();
    if (pieces.length === 0 || headers['content-type'] !== copy.format?.type) {
      throw new RequestError(502, `${copy.upstream.source.name}: the server sent no book.`);
    }
    return { ...pieces, copy, key };
  }

  async #fetch(copy: FileCopy): Promise<string> {
    const relayed = await this.#options.kept.relay(copy, this.#request);
    const bytes = bytesOf(copy.upstream, relayed);
    return this.#options.made.keep(bytes).finally(() => relayed.rest.destroy());
  }
}
