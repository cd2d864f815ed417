import { describe, expect, it } from 'vitest';
import { htmlToText } from '../../src/opds/parse/html-to-text.js';
import { parseFeed } from '../../src/opds/parse/parse-document.js';
import { resolveHref } from '../../src/opds/resolve-href.js';

/** Every text of up to `length` pieces. */
function spellings(pieces: string[], length: number): string[] {
  if (length === 0) return [''];
  return [
    '',
    ...spellings(pieces, length - 1).flatMap((start) => pieces.map((end) => start + end)),
  ];
}

describe('the short cuts for plain input', () => {
  it.each(['http://books.test/opds/all?page=2', 'https://me:secret@books.test:8443/'])(
    'resolve a path against %s as URL does',
    (base) => {
      for (const rest of spellings(['/', 'a', '.', '?', '=', 'é'], 4)) {
        for (const href of [`/x${rest}`, `http://books.test/${rest}`]) {
          expect(resolveHref(href, base)).toBe(new URL(href, base).href);
        }
      }
    },
  );

  it('read bare tags as those with attributes', () => {
    for (const html of spellings(['<p>', '</p>', '<br>', '<b>', 'a', ' ', '\n'], 4)) {
      expect(htmlToText(html)).toBe(htmlToText(`<span class="x">${html}`));
    }
  });

  it.each([
    [']]', ']]'],
    [']]> b', ']]> b'],
    ['&amp; b', '& b'],
    ['<!-- c -->b', 'b'],
  ])('keep a long text that ends in %s', (written, read) => {
    const long = 'word '.repeat(40);
    const xml = `<feed><entry><title>${long}${written}</title></entry></feed>`;
    const { entries } = parseFeed({ bytes: Buffer.from(xml), url: 'http://books.test/' });
    expect(entries[0]?.title).toBe(long + read);
  });
});
