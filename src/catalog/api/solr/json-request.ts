import { refusal } from '../parameters.js';

/** The names in Solr's JSON request API, and the parameters that they stand for. */
const NAMES: ReadonlyMap<string, string> = new Map([
  ['query', 'q'],
  ['filter', 'fq'],
]);

/** A POST's body, a form or JSON, as parameters. */
export function parametersIn(body: unknown): [string, string][] {
  if (typeof body === 'string') return [...new URLSearchParams(body)];
  const { params, ...rest } = Object(body) as Record<string, unknown>;
  const entries = [...Object.entries(rest), ...Object.entries(Object(params) as object)];
  return entries.flatMap(([name, value]) =>
    [value ?? []].flat().map((item: unknown): [string, string] => {
      if (typeof item === 'object') throw refusal(name, "is not supported in JSON's nested form");
      return [NAMES.get(name) ?? name, String(item)];
    }),
  );
}
