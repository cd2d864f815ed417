import { IndexBuilder } from '../../../src/search/index-builder.js';
import { QueryError } from '../../../src/search/search-request.js';
import type { ListedBook } from '../../support/book-lists.js';
import { listedDocument } from '../../support/listed-document.js';

/** Gives the first hit's place in the list, as a feed would. A query past the limits has none. */
export async function ourEngine(
  books: readonly ListedBook[],
): Promise<(query: string) => number | undefined> {
  const builder = new IndexBuilder();
  for (const book of books) builder.add(listedDocument(book));
  const index = await builder.finish(new Float64Array(books.length));
  return (query) => {
    try {
      const request = { query, matching: 'forgiving', offset: 0, limit: 1 } as const;
      return index.search(request, { downloads: new Map() }).hits[0]?.id;
    } catch (error) {
      if (error instanceof QueryError) return undefined;
      throw error;
    }
  };
}
