import { RequestError } from '../../../base/request-error.js';
import type { FileFormat } from '../../../opds/file-formats.js';
import { readCount } from '../../../pagination/window.js';
import { formatsIn } from './categories.js';

/** What `t=search` or `t=book` asks for. `offset` and `limit` count files, not books. */
export interface ReleaseSearch {
  readonly q: string;
  readonly title: string;
  readonly author: string;
  readonly formats: readonly FileFormat[];
  readonly offset: number;
  readonly limit: number;
}

export const DEFAULT_LIMIT = 100;
export const MAX_LIMIT = 500;
/** The files before the offset have to be counted one by one. */
const MAX_OFFSET = 10_000;

export function readSearch(query: URLSearchParams): ReleaseSearch {
  const text = (name: string): string => query.get(name)?.trim() ?? '';
  const categories = query
    .getAll('cat')
    .join(',')
    .split(/[,\s]+/)
    .filter(Boolean);
  if (!categories.every((id) => /^\d+$/.test(id))) {
    throw new RequestError(
      400,
      'The parameter "cat" must be a list of numbers, such as 7020,3030.',
    );
  }
  const offset = readCount(query, 'offset') ?? 0;
  if (offset > MAX_OFFSET) {
    throw new RequestError(400, `The parameter "offset" may be at most ${MAX_OFFSET}.`);
  }
  return {
    q: text('q'),
    title: text('title'),
    author: text('author'),
    formats: formatsIn(categories.map(Number)),
    offset,
    limit: Math.min(readCount(query, 'limit') || DEFAULT_LIMIT, MAX_LIMIT),
  };
}
