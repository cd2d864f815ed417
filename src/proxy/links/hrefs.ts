import { MediaType } from '../../opds/links.js';

export type Format = 'atom' | 'opds2' | 'html';
export type FeedKind = 'navigation' | 'acquisition' | 'atom';
export type Parameters = Readonly<Record<string, string | undefined>>;

/** Where each format's twin of a feed lives. */
export const MOUNTS: Readonly<Record<Format, string>> = {
  atom: '/opds',
  opds2: '/opds/v2',
  html: '',
};

/** Spells our own addresses for one reader. */
export interface Hrefs {
  readonly format: Format;
  /** What precedes every path: the public URL or sub-path, and the reader's token. */
  readonly base: string;
  /** The root feed's path is empty. */
  feed(path: string, parameters?: Parameters): string;
  feedType(kind: FeedKind): string;
  /** Files, covers and the like, which are the same in every format. */
  resource(path: string): string;
}

export function createHrefs(base: string, format: Format): Hrefs {
  return {
    format,
    base,
    feed: (path, parameters) =>
      base + (MOUNTS[format] + path || '/') + (parameters ? queryOf(parameters) : ''),
    feedType: (kind) => MediaType[format === 'atom' ? kind : format],
    resource: (path) => `${base}/opds${path}`,
  };
}

function queryOf(parameters: Parameters): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) {
    if (value !== undefined) query.set(name, value);
  }
  return query.size > 0 ? `?${query}` : '';
}
