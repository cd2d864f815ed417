import { DomUtils, parseDocument } from 'htmlparser2';

export const BROWSER = { accept: 'text/html,*/*' };

/** What a browser finds on a page. */
export async function read(request, status = 200) {
  const response = await request.set(BROWSER).expect(status).expect('content-type', /html/);
  const page = parseDocument(response.text);
  const all = (name) => DomUtils.getElementsByTagName(name, page);
  const textOf = (node) => DomUtils.textContent(node).replace(/\s+/g, ' ').trim();
  return {
    source: response.text,
    headers: response.headers,
    text: textOf(all('main')),
    all: (name) => all(name).map(({ attribs }) => attribs),
    href: (label) => all('a').find((link) => textOf(link).includes(label))?.attribs.href,
  };
}
