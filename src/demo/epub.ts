import { escapeUTF8 as text } from 'entities';
import { strToU8, zipSync } from 'fflate';
import { digest } from '../base/hash.js';
import type { DemoBook } from './books.js';
import { coverOf } from './cover.js';

const MADE = '2026-01-01T00:00:00Z';

/** A valid EPUB 3 of one page, which says what the book is about. */
export function epubOf(book: DemoBook): Uint8Array {
  return zipSync(
    {
      // Readers expect it first, and uncompressed.
      mimetype: [strToU8('application/epub+zip'), { level: 0 }],
      'META-INF/container.xml': xml(CONTAINER),
      'book.opf': xml(packageOf(book)),
      'page.xhtml': xml(pageOf(book)),
      'cover.png': coverOf(book.title),
    },
    { mtime: MADE },
  );
}

const xml = (body: string): Uint8Array =>
  strToU8(`<?xml version="1.0" encoding="UTF-8"?>\n${body}`);

const CONTAINER = `<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
  <rootfiles><rootfile full-path="book.opf" media-type="application/oebps-package+xml"/></rootfiles>
</container>`;

function packageOf(book: DemoBook): string {
  const { title, author, language, year, description, subjects = [], series } = book;
  const inSeries = series
    ? `<meta property="belongs-to-collection" id="series">${text(series.name)}</meta>
    <meta property="collection-type" refines="#series">series</meta>
    <meta property="group-position" refines="#series">${series.position}</meta>`
    : '';
  return `<package version="3.0" unique-identifier="id" xmlns="http://www.idpf.org/2007/opf">
  <metadata xmlns:dc="http://purl.org/dc/elements/1.1/">
    <dc:identifier id="id">urn:opds-aggregator:demo:${digest(title)}</dc:identifier>
    <dc:title>${text(title)}</dc:title>
    <dc:creator>${text(author)}</dc:creator>
    <dc:language>${language}</dc:language>
    <dc:date>${year}</dc:date>
    <dc:description>${text(description)}</dc:description>
    ${subjects.map((subject) => `<dc:subject>${text(subject)}</dc:subject>`).join('')}
    ${inSeries}
    <meta property="dcterms:modified">${MADE}</meta>
  </metadata>
  <manifest>
    <item id="page" href="page.xhtml" media-type="application/xhtml+xml" properties="nav"/>
    <item id="cover" href="cover.png" media-type="image/png" properties="cover-image"/>
  </manifest>
  <spine><itemref idref="page"/></spine>
</package>`;
}

function pageOf({ title, author, year, description }: DemoBook): string {
  return `<html xmlns="http://www.w3.org/1999/xhtml" xmlns:epub="http://www.idpf.org/2007/ops">
  <head><title>${text(title)}</title></head>
  <body>
    <h1>${text(title)}</h1>
    <p>${text(author)}, ${year}</p>
    <p>${text(description)}</p>
    <p id="demo">This page stands in for the book. If you can read it, downloads work.</p>
    <nav epub:type="toc" hidden=""><ol><li><a href="page.xhtml#demo">About this file</a></li></ol></nav>
  </body>
</html>`;
}
