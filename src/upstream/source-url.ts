import { unescape as percentDecode } from 'node:querystring';
import type { Source } from '../config/config.js';
import { isOwnOrigin, parseHttpUrl, upgraded } from '../config/origin.js';

/** Real servers and proxies decode once or twice between them. */
const MAX_DECODINGS = 4;
/** Servlet containers cut a segment at `;`, and Windows ignores its trailing spaces and dots. */
const PARENT_SEGMENT = /(?:^|\/)\.\.[.\s]*(?:$|[/;?#])/;
/** Backslashes, control characters, and the overlong and `%uXXXX` forms of old servers. */
const DISGUISE = /[\\\p{Cc}]|%c[01]%|%e0%[89]|%f0%8|%u[\da-f]{4}/iu;

/** Appends a still encoded path and query to the source's URL, unless the path could climb out. */
export function urlBelow(source: Source, rawPath: string, rawQuery: string): string | undefined {
  if (couldClimb(rawPath)) return undefined;
  const url = new URL(source.url);
  const path = rawPath.replace(/^\//, '');
  if (path) url.pathname = `${withoutTrailingSlash(url.pathname)}/${path}`;
  if (rawQuery) {
    const given = new URLSearchParams(rawQuery);
    const isKept = (pair: string): boolean =>
      [...new URLSearchParams(pair).keys()].some((name) => !given.has(name));
    url.search = [...url.search.slice(1).split('&').filter(isKept), rawQuery].join('&');
  }
  return url.href;
}

export function isBelow(source: Source, link: string): boolean {
  const home = new URL(source.url);
  const url = parseHttpUrl(link);
  if (!url || url.username || url.password || !isOwnOrigin(home, upgraded(home, url))) return false;
  // `URL` has resolved some dot segments and turned backslashes, so look at the text as given.
  if (couldClimb(link.replace(/[?#].*/s, ''))) return false;
  return `${url.pathname}/`.startsWith(`${withoutTrailingSlash(home.pathname)}/`);
}

function couldClimb(rawPath: string): boolean {
  let path = rawPath;
  for (let round = 0; round <= MAX_DECODINGS; round++) {
    if (PARENT_SEGMENT.test(path) || DISGUISE.test(path)) return true;
    // NFKC, because some servers fold full-width dots and slashes into plain ones.
    const decoded = percentDecode(path).normalize('NFKC');
    if (decoded === path) return false;
    path = decoded;
  }
  return true;
}

function withoutTrailingSlash(path: string): string {
  return path.replace(/\/$/, '');
}
