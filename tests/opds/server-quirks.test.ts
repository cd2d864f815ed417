import { describe, expect, it } from 'vitest';
import { formatOf } from '../../src/opds/file-formats.js';
import { parseFeed } from '../../src/opds/parse/parse-document.js';
import { copsSeries } from '../../src/opds/values/cops-series.js';
import { languageTag } from '../../src/opds/values/language-tag.js';
import { atom, book } from '../support/static-source.js';

const url = 'http://127.0.0.1/opds';
const entryOf = (text) => parseFeed({ bytes: Buffer.from(text), url }).entries[0];
const bookWith = (markup) => entryOf(atom(book('Emma', '/1.epub', markup)));

describe('the format of a link', () => {
  it.each([
    ['azw3', 'application/vnd.amazon.ebook', 'AZW3', '/api/v1/opds/7/download'],
    ['azw3', 'application/x-mobipocket-ebook', undefined, '/get/azw3/7/library'],
    ['azw3', 'application/x-mobipocket-ebook', 'Download AZW3', '/7'],
    ['azw3', 'application/octet-stream', undefined, '/fetch.php?data=1&type=azw3'],
    ['mobi', 'application/x-mobipocket-ebook', 'Kindle', '/azw3/emma.mobi'],
    ['kepub', 'application/epub+zip', 'KEPUB', '/7/download'],
    ['kepub', 'application/octet-stream', undefined, '/emma.kepub'],
    ['epub', 'application/epub+zip', 'Why PDF', '/pdf-guides/7'],
    ['epub', 'application/epub+zip', undefined, '/pdf/7'],
    ['pdf', 'application/epub+zip', 'PDF', '/emma.pdf'],
    ['fb2', 'application/fb2+zip', 'FB2', '/download/7/fb2/'],
    ['fb2.zip', 'application/fb2+zip', undefined, '/b/7/fb2'],
    ['fb2.zip', 'application/zip', 'FB2', '/7.zip'],
    ['fb2.zip', 'application/x-fictionbook+xml', undefined, '/emma.fb2.zip'],
    ['cbr', 'application/vnd.comicbook+zip', undefined, '/Saga%201.CBR'],
    ['cbr', 'application/x-rar', undefined, '/opds/download/7/cbr/'],
    ['cbz', 'application/zip', 'Saga 1.cbz', '/7/file'],
    ['djvu', 'text/plain', undefined, '/emma.djvu'],
    ['m4b', 'audio/x-m4a', 'M4B', '/7'],
    ['opus', 'audio/ogg', undefined, '/1.opus'],
    ['html', 'text/html', 'EPUB', '/about/emma.epub'],
    [undefined, 'application/octet-stream', 'Download', '/7'],
  ])('is %s for %s titled %s at %s', (name, type, title, path) => {
    expect(formatOf({ type, title, href: `http://pdf${path}` })?.name).toBe(name);
  });
});

describe('labels in other languages', () => {
  it.each([
    'Livre 2.5 dans la collection Rougon 2',
    'Buch 2.5 der Rougon 2 - Reihe',
    'Libro 2.5 della serie Rougon 2',
    'Книга 2.5 в Rougon 2 серии',
    'Rougon 2 sorozat 2.5. könyve',
    '叢書Rougon 2の2.5冊目の本',
  ])('give the series of "%s"', (phrase) => {
    expect(copsSeries(phrase)).toEqual({ name: 'Rougon 2', position: 2.5 });
  });

  it.each([
    ['Anglais', 'en'],
    ['Französisch', 'fr'],
    ['Ingles', 'en'],
    ['Немецкий', 'de'],
    ['英文', 'en'],
    ['Spanish; Castilian', 'es'],
    ['Inconnu', undefined],
  ])('give the language of "%s"', (name, tag) => {
    expect(languageTag(name)).toBe(tag);
  });
});

describe('an entry', () => {
  it('loses the tags of HTML that was escaped inside XHTML, but not those in code', () => {
    const content = (inside) => `<content type="xhtml"><div>${inside}</div></content>`;
    const escaped = '&lt;p&gt;One &amp;amp; two&lt;/p&gt;&lt;p&gt;Three&lt;/p&gt;';
    expect(bookWith(content(`TAGS: a<br/><p>${escaped}</p>`)).description).toBe(
      'One & two\n\nThree',
    );
    expect(bookWith(content('<p>End with <code>&lt;/p&gt;</code></p>')).description).toBe(
      'End with </p>',
    );
  });

  it.each([
    ['1815-12-23T00:00:00Z', '1815-12-23'],
    ['2019-10-29T22:27:18Z', undefined],
    ['1970-01-01T00:00:00Z', undefined],
    ['1601-01-01T00:00:00Z', undefined],
  ])('that was published %s is dated %s', (date, issued) => {
    expect(bookWith(`<published>${date}</published>`).issued).toBe(issued);
  });
});
