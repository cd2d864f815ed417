import { parseTemplate } from 'url-template';
import type { SearchDescription } from './model.js';
import { decodeBraces } from './resolve-href.js';
import { legalText } from './values/plain-text.js';

type Offsets = Pick<SearchDescription, 'pageOffset' | 'indexOffset'>;

const HITS_A_PAGE = 50;

/** What servers call the words to look for, likeliest first. */
const TERMS_NAMES = ['searchterms', 'query', 'q', 'search', 'keywords', 'keyword', 'term', 'title'];

/** The URL of the first page of hits, from an OpenSearch template or an RFC 6570 one. */
export function expandSearchTemplate(template: string, terms: string, offsets?: Offsets): string {
  const uriTemplate = asUriTemplate(template);
  const defaults = openSearchDefaults(offsets);
  const names = [...uriTemplate.matchAll(/\{[^{}]*\}/g)].flatMap(([each]) => variablesOf(each));
  const termsName =
    TERMS_NAMES.flatMap((likely) => names.filter((name) => name.toLowerCase() === likely))[0] ??
    names.find((name) => !defaults.has(name.toLowerCase()));
  const valueFor = (name: string, inPath: boolean) => {
    if (name !== termsName) return defaults.get(name.toLowerCase());
    return inPath ? withoutDotSegments(legalText(terms)) : legalText(terms);
  };

  let url = '';
  for (const part of uriTemplate.split(/(\{[^{}]*\})/)) {
    if (!/^\{.*\}$/s.test(part)) {
      url += part;
      continue;
    }
    const hasQuery = url.includes('?');
    const inPath = !hasQuery && !/^\{[?&]/.test(part);
    const values = variablesOf(part).map((name) => [name, valueFor(name, inPath) ?? null]);
    const expression = part.replace(/^\{[?&]/, hasQuery ? '{&' : '{?');
    url += parseTemplate(expression).expand(Object.fromEntries(values)) || UNFILLED;
  }
  return withoutUnfilled(url);
}

const UNFILLED = '{}';

/** OpenSearch's `{prefix:name?}` becomes `{name}`. So does `{+name}`, which wouldn't escape. */
function asUriTemplate(template: string): string {
  return decodeBraces(template)
    .replace(/\{(?:[\w.-]+:)?([a-z][\w.-]*)\??\}/gi, '{$1}')
    .replace(/\{[+#]/g, '{');
}

function variablesOf(expression: string): string[] {
  return expression.match(/(?<=^\{[?&/.;]?|,)\w[\w.-]*/g) ?? [];
}

function openSearchDefaults(offsets: Offsets = {}): Map<string, string> {
  return new Map([
    ['count', String(HITS_A_PAGE)],
    ['startpage', String(offsets.pageOffset ?? 1)],
    ['startindex', String(offsets.indexOffset ?? 1)],
    ['inputencoding', 'UTF-8'],
    ['outputencoding', 'UTF-8'],
  ]);
}

/** Escaping won't do: `%2E%2E` climbs too, and some servers decode `%2F` before they resolve. */
function withoutDotSegments(terms: string): string {
  return terms.replace(/(?<=^|[/\\])\.{1,2}(?=$|[/\\;])/g, ' ');
}

/** An empty `author=` may be read as a filter, so such parameters go altogether. */
function withoutUnfilled(url: string): string {
  const start = url.indexOf('?') + 1;
  const parameters = url.slice(start).split('&');
  const filled = start ? parameters.filter((each) => !/^[^=]*=\{\}$/.test(each)) : parameters;
  return (url.slice(0, start) + filled.join('&')).replaceAll(UNFILLED, '');
}
