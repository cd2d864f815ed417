import { legalText } from '../values/plain-text.js';

// Validators and strict readers refuse a whole feed over one bad URI, so renderers pass all of
// them through here. Those that are sound already come out unchanged.

const PLAIN_PATH = /^\/(?!\/)[\w./~?&=+-]*(?:%[\dA-F]{2}[\w./~?&=+-]*){0,99}$/;
const PLAIN_URN = /^urn:[\w.:-]+$/;
const ILLEGAL = /[^\w.~!$&'()*+,;=:@/?%-]+|%(?![\da-f]{2})/gi;
const ORIGIN = /^https?:\/\/(?:[\w.-]+|\[[\da-f:.]+\])(?::\d+)?(?=[/?#]|$)/i;
const SCHEME = /^[a-z][a-z\d+.-]*:(?=[^/#?])/i;
const EXPRESSION = /(\{[?&]?\w+(?:,\w+)*\})/;

/** An href that starts with a scheme or a slash, as KOReader needs. */
export function uriReference(href: string): string {
  if (PLAIN_PATH.test(href)) return href;
  return withScheme(href) ?? `/${escapeUri(href.replace(/^\/+/, ''))}`;
}

/** Like `uriReference`, but `{variables}` stay. */
export function uriTemplate(href: string): string {
  const parts = href.split(EXPRESSION).map((part, at) => {
    if (at % 2) return part;
    const literal = at ? escapeUri(part.replaceAll('#', '%23')) : uriReference(part);
    return literal.replaceAll("'", '%27');
  });
  return parts.join('');
}

/** The text if it is a URI, or else a URN made of it. */
export function identifierUri(text: string): string {
  if (PLAIN_URN.test(text)) return text;
  return withScheme(text) ?? `urn:opds:${encodeURIComponent(legalText(text))}`;
}

/** A link relation is a plain word or a URI. */
export function relation(rel: string): string {
  return /^(http:\/\/[a-z.-]+\/[\w/-]*|[a-z][\w.-]*)$/.test(rel) ? rel : identifierUri(rel);
}

export function isUri(text: string): boolean {
  return withScheme(text) === text;
}

function withScheme(text: string): string | undefined {
  const origin = ORIGIN.exec(text)?.[0];
  if (origin)
    return URL.canParse(origin) ? origin + escapeUri(text.slice(origin.length)) : undefined;
  const legal = legalText(text);
  return SCHEME.test(legal) ? escapeUri(legal) : undefined;
}

function escapeUri(text: string): string {
  const [main = '', ...fragment] = legalText(text).split('#');
  const parts = fragment.length ? [main, fragment.join('%23')] : [main];
  return parts.map((part) => part.replace(ILLEGAL, encodeURIComponent)).join('#');
}
