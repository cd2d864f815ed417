import { child, children, parseElement, textOf } from '../../opds/parse/xml/xml-element.js';

/** RFC 5854: a list of the mirrors of a file. Kiwix links to one, and types the link as the file. */
export const METALINK = { extension: 'meta4', type: 'application/metalink4+xml' } as const;

const LOWEST_PRIORITY = 999_999;

export function isMetalinkUrl(url: string): boolean {
  return /^[^?#]*\.meta4(?:[?#]|$)/i.test(url);
}

/** The best first. None if it can't be read, or is about several files. */
export function mirrorsIn(metalink: Buffer): URL[] {
  try {
    const xml = metalink.toString();
    const root = parseElement(xml.slice(xml.indexOf('<metalink')));
    const file = children(root, 'file').length === 1 ? child(root, 'file') : undefined;
    return (file ? children(file, 'url') : [])
      .map((url) => ({
        href: textOf(url).trim(),
        priority: Number(url.attributes.priority) || LOWEST_PRIORITY,
      }))
      .filter(({ href }) => /^https?:\/\//i.test(href) && URL.canParse(href))
      .sort((a, b) => a.priority - b.priority)
      .map(({ href }) => new URL(href));
  } catch {
    return [];
  }
}
