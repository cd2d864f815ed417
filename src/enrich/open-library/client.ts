import { type Clock, DAY, LATE, SECOND, within } from '../../base/clock.js';
import type { Source } from '../../config/config.js';
import type { Upstream } from '../../upstream/upstream.js';
import { UpstreamError } from '../../upstream/upstream-error.js';
import { type Asked, FIELDS, namedAuthor, WORKS, type Work } from './works.js';

export const NAME = 'Open Library';

/** The ISBNs of a classic's editions alone can run to 100 KB. */
const LARGEST_ANSWER = 16 * 2 ** 20;
const PATIENCE = 30 * SECOND;
const LONGEST_TITLE = 200;

/** So it gets a source's limits, proxy, address guard and metrics. No real slug has an underscore. */
export function asSource(url: string): Source {
  return {
    ...{ name: NAME, slug: 'open_library', configKey: 'open_library', url: `${url}/`, headers: {} },
    ...{ pollDepth: 0, pageSize: 0, maxPaginate: 0, interval: DAY, checkNew: 0, maxBooks: 0 },
    keep: 'none',
  };
}

export function isbnSearch(isbns: readonly string[]): Record<string, string> {
  return { q: `isbn:(${isbns.join(' OR ')})`, limit: '100' };
}

/** Every word must be in the work's title, which seldom has the subtitle. */
export function nameSearch(book: Asked): Record<string, string> {
  const title = book.title.replace(/(?<=\S)[:;] .*/, '').slice(0, LONGEST_TITLE);
  return { title, author: namedAuthor(book) ?? '', limit: '5' };
}

export async function searchWorks(
  api: Upstream,
  search: Record<string, string>,
  { clock, signal }: { readonly clock: Clock; readonly signal: AbortSignal },
): Promise<Work[]> {
  const url = `${api.source.url}search.json?${new URLSearchParams({ ...search, fields: FIELDS })}`;
  const done = new AbortController();
  const text = await within(
    clock,
    PATIENCE,
    download(api, url, AbortSignal.any([signal, done.signal])),
  ).finally(() => done.abort());
  if (text === LATE) throw new UpstreamError('timeout', 'the server took too long to answer');
  try {
    return WORKS.parse(JSON.parse(text)).docs;
  } catch {
    throw new UpstreamError('malformed', 'the answer is not a list of works');
  }
}

async function download(api: Upstream, url: string, signal: AbortSignal): Promise<string> {
  const headers = { accept: 'application/json' };
  const { body } = await api.open(url, { method: 'GET', headers, signal });
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > LARGEST_ANSWER) throw new UpstreamError('too-large', 'the answer is too large');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks).toString();
}
