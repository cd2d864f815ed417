import { isField } from '../../../search/query/query-tokens.js';
import type { SearchRequest } from '../../../search/search-request.js';
import { among, FACET_FIELDS, oneOf, quoted, refusal, TEXT_FIELDS } from '../parameters.js';
import { type LocalParams, localParams } from './local-params.js';

type TextQuery = Pick<SearchRequest, 'fields' | 'operator' | 'minimumMatch'> & {
  readonly query: string;
};
type ValueFilter = NonNullable<SearchRequest['valueFilters']>[number];

/** A `q`, `fq` or `facet.query`: either text in the query language, or whole values. */
export interface Condition {
  readonly written: string;
  readonly params: LocalParams;
  readonly text?: TextQuery;
  readonly values?: ValueFilter;
}

/** A local param, else the request's parameter of that name. */
type Setting = (name: string) => string | undefined;

const TEXT_PARSERS = ['edismax', 'dismax', 'lucene'] as const;
const VALUE_PARSERS = ['term', 'terms', 'raw', 'field', 'prefix'] as const;
const VALUE_FIELDS = [...FACET_FIELDS, 'isbn'] as const;
/** The usual names of a schema's field that has all the text. */
const CATCH_ALL = /^_?text_?$/;
const IN_QUOTES = /\\.|"(?:\\.|[^"\\])*"/gs;

export function readQuery(query: URLSearchParams): Condition {
  const text = query.get('q');
  if (!text?.trim() && query.get('q.alt'))
    return readCondition('q.alt', query.get('q.alt') ?? '', query);
  const parser = oneOf('defType', query.get('defType') || 'edismax', TEXT_PARSERS);
  return readCondition('q', text ?? '', query, parser);
}

export function readCondition(
  parameter: string,
  written: string,
  query: URLSearchParams,
  usualParser: (typeof TEXT_PARSERS)[number] = 'lucene',
): Condition {
  const params = localParams(parameter, written, query);
  const parser = oneOf(parameter, params.get('type') ?? usualParser, [
    ...TEXT_PARSERS,
    ...VALUE_PARSERS,
  ]);
  const text = params.get('v') ?? '';
  const setting: Setting = (name) => params.get(name) || query.getAll(name).join(' ') || undefined;
  if (parser === 'edismax' || parser === 'dismax' || parser === 'lucene') {
    // DisMax knows quotes, signs and operators, and no other syntax.
    const plain = parser === 'dismax' ? text.replace(/[:*?~^()[\]{}/\\]/g, ' ') : text;
    requireSupported(parameter, plain, parser === 'lucene');
    return { written, params, text: textQuery(plain, setting, parser !== 'lucene') };
  }
  const field = among(params.get('f') ?? '', TEXT_FIELDS);
  if (field === 'title' || field === 'description') {
    if (parser === 'terms') throw refusal(parameter, `takes no {!terms} of ${field}`);
    const phrase = parser === 'prefix' ? `${text.replace(/\W/g, '\\$&')}*` : JSON.stringify(text);
    return { written, params, text: { query: `${field}:${phrase}` } };
  }
  const values = {
    field: oneOf(parameter, params.get('f'), VALUE_FIELDS),
    values: parser === 'terms' ? text.split(params.get('separator') || ',') : [text],
    prefix: parser === 'prefix',
  };
  return { written, params, values };
}

export function withConditions(
  search: SearchRequest,
  conditions: readonly Condition[],
): SearchRequest {
  return {
    ...search,
    filterQueries: conditions.flatMap(({ text }) => text ?? []),
    valueFilters: conditions.flatMap(({ values }) => values ?? []),
  };
}

function textQuery(text: string, setting: Setting, isDisMax: boolean): TextQuery {
  const [operator, qf, df] = [setting('q.op'), isDisMax && setting('qf'), setting('df')];
  const usual =
    qf || !df || CATCH_ALL.test(df)
      ? undefined
      : oneOf('df', df, [...TEXT_FIELDS, 'isbn', 'language', 'format', 'source', 'year']);
  const textField = usual && among(usual, TEXT_FIELDS);
  return {
    query: usual && !textField && text.trim() ? `${usual}:(${text})` : text,
    fields: qf ? weights(qf) : textField && { [textField]: 1 },
    operator: operator ? oneOf('q.op', operator.toUpperCase(), ['AND', 'OR']) : undefined,
    minimumMatch: isDisMax ? setting('mm') : undefined,
  };
}

function weights(qf: string): SearchRequest['fields'] {
  const fields = qf
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((item) => {
      const [name, weight = '1'] = item.split('^');
      if (!(Number(weight) > 0 && Number.isFinite(Number(weight)))) {
        throw refusal('qf', 'takes weights above 0, as in title^2');
      }
      return [oneOf('qf', name, TEXT_FIELDS), Number(weight)];
    });
  return Object.fromEntries(fields);
}

/** Solr's syntax that ours would read as plain words, and so answer wrongly without a word. */
function requireSupported(parameter: string, text: string, isStrict: boolean): void {
  const bare = text.replace(IN_QUOTES, '_');
  for (const [, name = '', value = ''] of bare.matchAll(
    /(?<![\w.])([a-z_][\w.]*):(?=(\S.{0,40}))/gi,
  )) {
    const isKnown = isField(name);
    if (!isKnown && (isStrict || /^(key|series_position|_\w+_)$/.test(name))) {
      throw refusal(parameter, `names ${quoted(name)}, which is not a field that can be searched`);
    }
    if (isKnown && /^\/.*\//.test(value)) throw refusal(parameter, 'takes no regular expression');
    const isRange = /^[[{](?!\* TO \*).* TO /.test(value);
    if (isKnown && isRange && !among(name, ['year', 'rating']))
      throw refusal(parameter, 'takes a range of years or ratings only');
  }
  if (/\{!|(?<!\w)filter\(/.test(bare)) throw refusal(parameter, 'takes no nested query');
}
