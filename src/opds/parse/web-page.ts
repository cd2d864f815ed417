import { Parser } from 'htmlparser2';
import { isFeedType } from '../links.js';
import { resolveBase, resolveHref } from '../resolve-href.js';
import { ParseError } from './parse-error.js';

/** A head fits in this, and the parser slows down on deep nesting. */
const EXAMINED = 64 * 1024;

/** The error for an HTML page, with the catalog that its head links to; nothing for other text. */
export function webPageError(text: string, url: string): ParseError | undefined {
  const start = text.slice(0, EXAMINED);
  if (!/<(!doctype\s+html|(html|head|body|form|script|meta|h1)[\s>])/i.test(start))
    return undefined;
  const message = 'the answer is a web page, not an OPDS catalog';
  return new ParseError('web-page', message, advertisedCatalog(start, url));
}

function advertisedCatalog(html: string, url: string): string | undefined {
  let base = url;
  let found: string | undefined;
  const onopentag = (name: string, { href, type = '', rel, title }: Record<string, string>) => {
    if (name === 'base') base = resolveBase(href, url);
    // A plain Atom link is usually the site's news.
    const isCatalog = isFeedType(type) && /opds/i.test(`${type} ${title} ${href}`);
    if (name === 'link' && isCatalog && rel !== 'search') found ??= resolveHref(href, base);
  };
  new Parser({ onopentag }).end(html);
  return found;
}
