import type { JsonObject } from '../../values/json-object.js';
import { line } from '../../values/plain-text.js';
import { cutShort, DEEPEST, ParseError, tooComplex, tooDeep } from '../parse-error.js';

/** `JSON.parse` can't be stopped, so it would take the process down with it if memory ran out. */
const MOST_CONTAINERS = 2_500_000;

/** Reads the object that the text starts with, and ignores whatever follows it. */
export function parseJsonObject(text: string): JsonObject {
  const json = text.slice(0, endOfValue(text));
  const parsed = tryParse(json) ?? tryParse(mended(json));
  if (!parsed) throw new ParseError('malformed', 'the document is not valid JSON');
  return parsed;
}

export function asObject(value: unknown): JsonObject | undefined {
  const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isObject ? (value as JsonObject) : undefined;
}

/** Most OPDS 2 properties may be one value or several. */
export function asList(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  return value === undefined || value === null ? [] : [value];
}

export function asObjects(value: unknown): JsonObject[] {
  return asList(value).filter((item): item is JsonObject => asObject(item) !== undefined);
}

/** A string, a number (the title 1984), or a map from languages to strings. */
export function asString(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return String(value);
  const translations = Array.isArray(value) ? value : Object.values(asObject(value) ?? {});
  return translations.find((each) => typeof each === 'string' && each.trim());
}

export function asLine(value: unknown): string | undefined {
  return line(asString(value));
}

function tryParse(json: string): JsonObject | undefined {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

/** Checks the limits on the way, before anything is allocated. */
function endOfValue(text: string): number {
  let depth = 0;
  let containers = 0;
  for (let at = 0; at < text.length; at++) {
    switch (text[at]) {
      case '"':
        at = endOfString(text, at);
        break;
      case '{':
      case '[':
        if (++depth > DEEPEST) throw tooDeep();
        if (++containers > MOST_CONTAINERS) throw tooComplex();
        break;
      case '}':
      case ']':
        if (--depth === 0) return at + 1;
    }
  }
  throw cutShort();
}

function endOfString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at;
}

/** Mends trailing commas, Python's `NaN`, raw line breaks and stray backslashes. */
function mended(json: string): string {
  const parts: string[] = [];
  for (let at = 0; at < json.length; ) {
    const quote = json.indexOf('"', at);
    const start = quote < 0 ? json.length : quote;
    const end = endOfString(json, start) + 1;
    const between = json.slice(at, start);
    parts.push(between.replace(/,(?=\s*[}\]])/g, '').replace(/NaN|-?Infinity/g, 'null'));
    parts.push(
      json.slice(start, end).replace(/\\(["\\/bfnrt]|u[\da-fA-F]{4})|[^ -\uffff]|\\/g, mendEscape),
    );
    at = end;
  }
  return parts.join('');
}

function mendEscape(found: string, legalEscape: string | undefined): string {
  return legalEscape ? found : JSON.stringify(found).slice(1, -1);
}
