import { LRUCache } from 'lru-cache';
import { type Clock, SECOND } from '../../../base/clock.js';
import { isOwnOrigin } from '../../../config/origin.js';
import { wholeUndici } from '../network/undici-parts.js';

interface Cookie {
  readonly origin: string;
  readonly name: string;
  readonly value: string;
  readonly path: string;
  readonly expires: number;
}

/** For all of a source's origins. Many servers refuse a header of more than 8 KiB. */
const MOST_BYTES = 7 * 1024;

/**
 * One source's cookies, in memory. Unlike a browser's, each goes back to the origin that set it and
 * to no other, whatever its `Domain` says: at home, one host's ports are different programs.
 */
export class CookieJar {
  readonly #cookies = new LRUCache<string, Cookie>({
    maxSize: MOST_BYTES,
    sizeCalculation: ({ name, value }, key) => Math.max(name.length + value.length + 3, key.length),
  });

  constructor(private readonly clock: Clock) {}

  get isEmpty(): boolean {
    return this.#cookies.size === 0;
  }

  /** @param header The answer's `Set-Cookie` headers, one to a line. */
  keep(url: URL, header: string): void {
    for (const line of header.split('\n')) {
      const cookie = wholeUndici().parseCookie(line);
      if (!cookie?.name) continue;
      const { name, value, maxAge } = cookie;
      const path = cookie.path?.startsWith('/') ? cookie.path : directoryOf(url);
      const stated =
        maxAge === undefined ? Number(cookie.expires) : this.clock.now() + maxAge * SECOND;
      const expires = Number.isNaN(stated) ? Number.POSITIVE_INFINITY : stated;
      const key = `${url.origin} ${path} ${name}`;
      if (expires <= this.clock.now()) this.#cookies.delete(key);
      else this.#cookies.set(key, { origin: url.origin, name, value, path, expires });
    }
  }

  /** @param configured The owner's own `Cookie` header, whose values a server may have renewed. */
  header(url: URL, configured?: string): string | undefined {
    if (this.isEmpty) return configured;
    const cookies = [...this.#cookies.values()]
      .filter((cookie) => cookie.expires > this.clock.now() && isFor(cookie, url))
      .sort((a, b) => b.path.length - a.path.length || a.name.localeCompare(b.name));
    const isCurrent = (pair: string): boolean =>
      !cookies.some(({ name }) => pair.startsWith(`${name}=`));
    const pairs = cookies.map(({ name, value }) => `${name}=${value}`);
    return (
      [...(configured?.split(/; */).filter(isCurrent) ?? []), ...pairs].join('; ') || undefined
    );
  }

  /** Empties the jar, and returns the means to put back what it held. */
  setAside(): () => void {
    const held = [...this.#cookies.rentries()] as [string, Cookie][];
    this.#cookies.clear();
    return () => {
      for (const [key, cookie] of held) if (!this.#cookies.has(key)) this.#cookies.set(key, cookie);
    };
  }
}

function directoryOf({ pathname }: URL): string {
  return pathname.slice(0, pathname.lastIndexOf('/')) || '/';
}

function isFor({ origin, path }: Cookie, url: URL): boolean {
  const isBelow = `${url.pathname}/`.startsWith(path.replace(/\/?$/, '/'));
  return isBelow && isOwnOrigin(new URL(origin), url);
}
