import { escapeUTF8 } from 'entities';
import { TimeSlice } from '../../../base/slicing/time-slice.js';
import { readCount } from '../../../pagination/window.js';
import { spanFinder } from '../../../search/match/marked-spans.js';
import type { SearchRequest, TextField } from '../../../search/search-request.js';
import { type Doc, names } from '../docs.js';
import { among, isOn, listOf, TEXT_FIELDS } from '../parameters.js';

/** Solr's `highlighting`: by each doc's key, its values with the query's words marked. */
export async function highlighting(
  docs: readonly Doc[],
  search: SearchRequest,
  query: URLSearchParams,
): Promise<object> {
  const marked = { ...search, query: query.get('hl.q') ?? search.query };
  const asked = listOf(query, 'hl.fl');
  const most = readCount(query, 'hl.snippets') ?? 1;
  const spansIn = spanFinder(marked, isOn(query.get('hl.requireFieldMatch')));
  const mark = marker(query);

  const isAsked = (name: string, field: TextField): boolean =>
    asked.length > 0
      ? asked.some((pattern) => names(pattern, name) || pattern === field)
      : !search.fields || field in search.fields;
  const slice = new TimeSlice();
  const snippetsOf = async (name: string, values: Doc[string]): Promise<string[]> => {
    const field = among(name, TEXT_FIELDS);
    if (!field || !isAsked(name, field)) return [];
    const snippets: string[] = [];
    for (const text of [values ?? []].flat().map(String)) {
      if (snippets.length >= most) break;
      const spans = spansIn(text, field);
      if (spans.length > 0) snippets.push(mark(text, spans));
      if (slice.spent) await slice.pause();
    }
    return snippets;
  };

  const byKey: Record<string, object> = {};
  for (const doc of docs) {
    const byField: Record<string, string[]> = {};
    for (const [name, values] of Object.entries(doc)) {
      const snippets = await snippetsOf(name, values);
      if (snippets.length > 0) byField[name] = snippets;
    }
    byKey[String(doc.key)] = byField;
  }
  return byKey;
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
