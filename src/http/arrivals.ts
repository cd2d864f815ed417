import type { Visit } from './visit.js';

const BOOK_LISTS =
  /^(?:\/opds(?:\/v2)?)?(?:\/(?:all|new|popular|authors|series|subjects|wanted|for-you|reading|search|shelves(?:\/\w+)?)|\/search\/([^/]+)|\/source\/([^/]+).*)?\/?$/;

/** The slugs in which this visit looks for books, if it does. A download or a probe doesn't. */
export function sourcesSought(visit: Visit): string[] | undefined {
  const { by, path, dialect, catalog } = visit;
  if (by === 'nothing') return undefined;
  const match = BOOK_LISTS.exec(path);
  if (!match && !dialect?.seeksBooks?.(visit)) return undefined;
  const slug = match?.[1] ?? match?.[2];
  const upstreams = slug ? [catalog.sources.find(slug) ?? []].flat() : catalog.sources.all;
  return upstreams.map(({ source }) => source.slug);
}
