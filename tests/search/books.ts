import { IndexBuilder } from '../../src/search/index-builder.js';
import { keywords } from '../../src/search/text/analyzer.js';

export function book(title, { description = '', ...rest } = {}) {
  return {
    title,
    authors: [],
    subjects: [],
    languages: [],
    isbns: [],
    formats: ['epub'],
    sources: ['home'],
    keywords: keywords(description),
    ...rest,
  };
}

export function indexOf(books) {
  const builder = new IndexBuilder();
  for (const each of books) builder.add(each);
  return builder.finish(Float64Array.from(books, ({ added = 0 }) => added));
}

export function search(index, request, context = {}) {
  return index.search({ offset: 0, limit: 100, ...request }, { downloads: new Map(), ...context });
}

export function titles(index, request, context = {}) {
  const { hits } = search(
    index,
    typeof request === 'string' ? { query: request } : request,
    context,
  );
  return hits.map(({ id }) => (context.extra?.[id - index.size] ?? index.document(id)).title);
}
