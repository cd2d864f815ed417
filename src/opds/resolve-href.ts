import { remembered } from './values/remembered.js';

const RASTER_IMAGE = /^data:image\/(png|jpe?g|gif|webp|avif);base64,[\w+/=%-]+$/i;

/** No server takes a longer request line, and every relative link repeats its base. */
const LONGEST_URL = 16_384;
const LONGEST_BASE = 2048;

/** From the root, without dot segments or anything else that a URL parser would change. */
const PLAIN_PATH = /^(?:\/[\w~-][\w.~-]*){1,40}\/?(?:\?[\w.~=&-]+)?$/;

/** With the login, if it has one. Empty where the base is no web address. */
const rootOf = remembered((base) => parsedHref('/', base)?.slice(0, -1) ?? '');

/** An absolute http or https URL, or nothing. */
export function resolveHref(href: string | undefined, base: string): string | undefined {
  // An empty href is a template that had nothing to fill in, not a link to the document itself.
  if (!href?.trim() || href.length > LONGEST_URL) return undefined;
  const root = rootOf(base);
  const path = href.startsWith(root) ? href.slice(root.length) : href;
  return root && PLAIN_PATH.test(path) ? root + path : parsedHref(href, base);
}

function parsedHref(href: string, base: string): string | undefined {
  const url = URL.parse(href.trim().replace(/%(?![\da-f]{2})/gi, '%25'), base)?.href;
  if (!url || !/^https?:/.test(url)) return undefined;
  return url.replace(/[{}]/g, encodeURIComponent);
}

export function resolveBase(xmlBase: string | undefined, base: string): string {
  const resolved = resolveHref(xmlBase, base);
  return resolved && resolved.length <= LONGEST_BASE ? resolved : base;
}

export function resolveImage(href: string, base: string): string | undefined {
  if (!/^\s*data:/i.test(href)) return resolveHref(href, base);
  const unwrapped = href.split(/\s+/).join('');
  return RASTER_IMAGE.test(unwrapped) ? unwrapped : undefined;
}

/** Like `resolveHref`, but `{variables}` stay, and get their braces back if those were encoded. */
export function resolveTemplate(href: string, base: string): string | undefined {
  if (href.length > LONGEST_URL) return undefined;
  const template = decodeBraces(href.trim());
  const start = template.indexOf('{');
  if (start < 0) return resolveHref(template, base);
  const [fixed, rest] = [template.slice(0, start), template.slice(start).replaceAll(' ', '%20')];
  if (rest.startsWith('{?'))
    return resolveHref(fixed || '?', base)
      ?.replace(/\?$/, '')
      .concat(rest);
  // A letter stands in for the variable. If it doesn't stay last, the variable is in the host.
  const resolved = resolveHref(`${fixed}x`, base);
  return resolved?.endsWith('x') ? resolved.slice(0, -1) + rest : undefined;
}

export function decodeBraces(template: string): string {
  return template.replace(
    /%7B((?:[\w?&:,.-]|%3[AF]|%2[6C]){1,200})%7D/gi,
    (_, expression) => `{${decodeURIComponent(expression)}}`,
  );
}

/** A URI template, expanded with no variables. */
export function withoutVariables(template: string): string {
  const expanded = template.replace(/\{[^{}]*\}/g, '');
  const lostItsQuery = template.includes('{?') && !expanded.includes('?');
  return lostItsQuery ? expanded.replace('&', '?') : expanded;
}
