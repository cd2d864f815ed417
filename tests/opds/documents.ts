import { Rel } from '../../src/opds/links.js';
import { parseFeed } from '../../src/opds/parse/parse-document.js';

export const BASE = 'https://books.test/opds/';
export const EPUB = 'application/epub+zip';
export const FILE = `<link rel="${Rel.acquisition}" type="${EPUB}" href="/1.epub"/>`;

export const raw = (body, contentType?) => ({ bytes: Buffer.from(body), url: BASE, contentType });
export const parse = (body, contentType?) => parseFeed(raw(body, contentType));
export const atom = (inner) =>
  `<feed xmlns="http://www.w3.org/2005/Atom"><id>urn:f</id><title>Shelf</title>${inner}</feed>`;
export const book = (title, inner = '') => `<entry><title>${title}</title>${inner}${FILE}</entry>`;
export const entryOf = (inner) => parse(atom(`<entry><title>T</title>${inner}</entry>`)).entries[0];
export const titles = (feed) => feed.entries.map(({ title }) => title);

export function failure(attempt) {
  try {
    attempt();
  } catch (error) {
    return error;
  }
  throw new Error('It did not fail.');
}
