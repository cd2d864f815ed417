import { isDeepStrictEqual } from 'node:util';
import { RequestError } from '../base/request-error.js';
import type { Source } from '../config/config.js';
import type { Upstream } from './upstream.js';

/** The configured sources, which a reload may replace. */
export class Sources {
  readonly #connect: (source: Source) => Upstream;
  #all: readonly Upstream[] = [];

  constructor(connect: (source: Source) => Upstream) {
    this.#connect = connect;
  }

  /** In the order of the config. */
  get all(): readonly Upstream[] {
    return this.#all;
  }

  find(slug: string): Upstream | undefined {
    return this.#all.find(({ source }) => source.slug === slug);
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

  /** An unchanged source keeps its connections. If `adopt` fails, nothing has changed. */
  async replace(
    sources: readonly Source[],
    adopt: (upstreams: readonly Upstream[]) => Promise<void>,
  ): Promise<void> {
    const before = this.#all;
    const after = sources.map(
      (source) =>
        before.find((old) => isDeepStrictEqual(old.source, source)) ?? this.#connect(source),
    );
    try {
      await adopt(after);
      this.#all = after;
    } finally {
      const unused = [...before, ...after].filter((upstream) => !this.#all.includes(upstream));
      await Promise.all(unused.map((upstream) => upstream.close()));
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.#all.map((upstream) => upstream.close()));
  }
}
