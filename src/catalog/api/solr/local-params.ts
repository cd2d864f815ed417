import { refusal } from '../parameters.js';

/** Solr's `{!type name=value …}text`. The text is the parameter `v`. */
export type LocalParams = ReadonlyMap<string, string>;

const PAIR = /\s*([\w.]+)(?:=(?:'((?:\\.|[^'\\])*)'|"((?:\\.|[^"\\])*)"|([^\s}]*)))?/suy;

/** `$name` stands for that parameter of the request. */
export function localParams(parameter: string, text: string, query: URLSearchParams): LocalParams {
  const params = new Map<string, string>();
  if (!text.startsWith('{!')) return params.set('v', text);
  let end = 2;
  PAIR.lastIndex = end;
  for (let pair = PAIR.exec(text); pair; pair = PAIR.exec(text)) {
    const [, name = '', single, double, bare] = pair;
    const inQuotes = (single ?? double)?.replace(/\\(.)/gs, '$1');
    const value = bare?.startsWith('$') ? (query.get(bare.slice(1)) ?? '') : (inQuotes ?? bare);
    if (value === undefined) params.set('type', name);
    else params.set(name, value);
    end = PAIR.lastIndex;
  }
  const [, rest] = /^\s*\}(.*)/s.exec(text.slice(end)) ?? [];
  if (rest === undefined) throw refusal(parameter, 'has local params that are not closed by }');
  return params.has('v') ? params : params.set('v', rest);
}

/** Of `tag` and `ex`. */
export function tagsIn(params: LocalParams, name: string): string[] {
  return params.get(name)?.split(',') ?? [];
}
