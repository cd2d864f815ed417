import { escapeUTF8 } from 'entities';
import { readCount } from '../../../pagination/window.js';
import { markedSpans } from '../../../search/match/marked-spans.js';
import type { SearchRequest } from '../../../search/search-request.js';
import { type Doc, names } from '../docs.js';
import { among, isOn, listOf, TEXT_FIELDS } from '../parameters.js';

/** Solr's `highlighting`: by each doc's key, its values with the query's words marked. */
export function highlighting(
  docs: readonly Doc[],
  search: SearchRequest,
  query: URLSearchParams,
): object {
  const marked = { ...search, query: query.get('hl.q') ?? search.query };
  const asked = listOf(query, 'hl.fl');
  const most = readCount(query, 'hl.snippets') ?? 1;
  const inItsField = isOn(query.get('hl.requireFieldMatch'));
  const mark = marker(query);

  const snippetsOf = (name: string, values: Doc[string]): string[] => {
    const field = among(name, TEXT_FIELDS);
    if (!field) return [];
    const isAsked =
      asked.length > 0
        ? asked.some((pattern) => names(pattern, name) || pattern === field)
        : !search.fields || field in search.fields;
    return (isAsked ? [values ?? []].flat().map(String) : [])
      .map((text) => ({ text, spans: markedSpans(text, field, marked, inItsField) }))
      .filter(({ spans }) => spans.length > 0)
      .slice(0, most)
      .map(({ text, spans }) => mark(text, spans));
  };
  const fieldsOf = (doc: Doc): object =>
    Object.fromEntries(
      Object.entries(doc)
        .map(([name, values]) => [name, snippetsOf(name, values)] as const)
        .filter(([, snippets]) => snippets.length > 0),
    );
  return Object.fromEntries(docs.map((doc) => [doc.key, fieldsOf(doc)]));
}

function marker(
  query: URLSearchParams,
): (text: string, spans: readonly (readonly [number, number])[]) => string {
  const before = query.get('hl.tag.pre') ?? query.get('hl.simple.pre') ?? '<em>';
  const after = query.get('hl.tag.post') ?? query.get('hl.simple.post') ?? '</em>';
  // Clients put a snippet into their page as it is, so a source's text must open no tag.
  const escaped =
    query.get('hl.encoder') === 'html'
      ? escapeUTF8
      : (text: string) => text.replaceAll('<', '&lt;');
  return (text, spans) => {
    const pieces = spans.map(
      ([start, end], at) =>
        escaped(text.slice(spans[at - 1]?.[1] ?? 0, start)) +
        before +
        escaped(text.slice(start, end)) +
        after,
    );
    return pieces.join('') + escaped(text.slice(spans.at(-1)?.[1]));
  };
}
