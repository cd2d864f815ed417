import { finished } from 'node:stream/promises';
import { isDeepStrictEqual } from 'node:util';
import { RequestError } from '../base/request-error.js';
import type { Source } from '../config/config.js';
import type { Upstream } from './upstream.js';

/** The configured sources, which a reload may replace. */
export class Sources {
  readonly #connect: (source: Source) => Upstream;
  /** The requests and downloads under way, of each upstream that is yet to be closed. */
  readonly #busy = new Map<Upstream, Set<Promise<unknown>>>();
  #all: readonly Upstream[] = [];

  constructor(connect: (source: Source) => Upstream) {
    this.#connect = connect;
  }

  /** In the order of the config. */
  get all(): readonly Upstream[] {
    return this.#all;
  }

  /** Also by a slug that it had before a rename, unless another source has that one now. */
  find(slug: string): Upstream | undefined {
    return (
      this.#all.find(({ source }) => source.slug === slug) ??
      this.#all.find(({ source }) => source.formerSlugs?.includes(slug))
    );
  }

  get(slug: string): Upstream {
    // The Go project keeps a leading dash in its slugs, and readers have saved those.
    const upstream = this.find(slug) ?? this.find(slug.replace(/^-/, ''));
    if (!upstream) throw new RequestError(404, 'There is no such source.');
    return upstream;
  }

  nameOf(slug: string): string {
    return this.find(slug)?.source.name ?? slug;
  }

  /**
   * An unchanged source keeps its connections, and any other until its downloads have ended. If
   * `adopt` fails, nothing has changed.
   */
  async replace(
    sources: readonly Source[],
    adopt: (upstreams: readonly Upstream[]) => Promise<void>,
  ): Promise<void> {
    const before = this.#all;
    const after = sources.map(
      (source) => before.find((old) => isDeepStrictEqual(old.source, source)) ?? this.#open(source),
    );
    try {
      await adopt(after);
      this.#all = after;
    } finally {
      const unused = [...before, ...after].filter((upstream) => !this.#all.includes(upstream));
      // Nobody is left to hear that closing failed.
      for (const upstream of unused) this.#closeWhenIdle(upstream).catch(() => undefined);
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#busy.keys()].map((upstream) => this.#close(upstream)));
  }

  #open(source: Source): Upstream {
    const connected = this.#connect(source);
    const busy = new Set<Promise<unknown>>();
    const watch = <T>(work: Promise<T>): Promise<T> => {
      const ended: Promise<unknown> = Promise.allSettled([work]).then(() => busy.delete(ended));
      busy.add(ended);
      return work;
    };
    const upstream: Upstream = {
      ...connected,
      feed: (url, request) => watch(connected.feed(url, request)),
      open(url, request) {
        const opened = connected.open(url, request);
        watch(opened.then(({ body }) => finished(body)));
        return opened;
      },
    };
    this.#busy.set(upstream, busy);
    return upstream;
  }

  async #closeWhenIdle(upstream: Upstream): Promise<void> {
    const busy = this.#busy.get(upstream);
    while (busy?.size) await Promise.all(busy);
    await this.#close(upstream);
  }

  async #close(upstream: Upstream): Promise<void> {
    if (this.#busy.delete(upstream)) await upstream.close();
  }
}
