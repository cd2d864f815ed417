import { RequestError } from '../../base/request-error.js';
import type { FacetField, TextField } from '../../search/search-request.js';

/** A doc's field names, beside the shorter ones of the query language. */
const ALIASES: Readonly<Record<string, string>> = {
  author_name: 'author',
  first_publish_year: 'year',
  score: 'relevance',
};

export const FACET_FIELDS: readonly FacetField[] = [
  ...(['source', 'language', 'format', 'author'] as const),
  ...(['series', 'subject', 'publisher', 'year'] as const),
];
export const TEXT_FIELDS: readonly TextField[] = [
  ...(['title', 'author', 'series'] as const),
  ...(['subject', 'publisher', 'description'] as const),
];

export function listOf(query: URLSearchParams, name: string): string[] {
  return query.getAll(name).flatMap((value) => value.split(/[\s,]+/).filter(Boolean));
}

export function among<const T extends string>(given: string, allowed: readonly T[]): T | undefined {
  return allowed.find((known) => known === given || known === ALIASES[given]);
}

export function oneOf<const T extends string>(
  parameter: string,
  given = '',
  allowed: readonly T[],
): T {
  const value = among(given, allowed);
  if (value) return value;
  throw refusal(parameter, `takes ${allowed.join(', ')}; not ${quoted(given)}`);
}

/** As Solr reads one. */
export function isOn(value: string | null | undefined): boolean {
  return /^(true|on|yes)$/i.test(value ?? '');
}

export function refusal(parameter: string, reason: string): RequestError {
  return new RequestError(400, `The parameter ${quoted(parameter)} ${reason}.`);
}

export function quoted(text: string): string {
  return JSON.stringify(text.slice(0, 40));
}
