// Written by template, so that a fault in our renderers can't hide one in our parsers.

export const FILE_TYPES = {
  epub: 'application/epub+zip',
  kepub: 'application/kepub+zip',
  pdf: 'application/pdf',
  mobi: 'application/x-mobipocket-ebook',
  azw3: 'application/x-mobi8-ebook',
  cbz: 'application/vnd.comicbook+zip',
  fb2: 'application/x-fictionbook+xml',
  'fb2.zip': 'application/fb2+zip',
  txt: 'text/plain',
};

const ATOM = 'application/atom+xml;profile=opds-catalog';
const OPDS2 = 'application/opds+json';
const OPEN_SEARCH = 'application/opensearchdescription+xml';
const UPDATED = '2025-01-01T00:00:00Z';

const xml = (text) => String(text).replace(/[&<>"]/g, (char) => `&#${char.charCodeAt(0)};`);
const element = (name, text) => (text === undefined ? '' : `<${name}>${xml(text)}</${name}>`);
const atomLink = ({ rel, href, type }) => `<link rel="${rel}" href="${xml(href)}" type="${type}"/>`;
const idOf = (book) => book.id ?? `urn:mock:${book.slug}`;
const seriesOf = ({ series }) => (typeof series === 'string' ? { name: series } : series);
const coversOf = ({ slug, cover = true }) =>
  cover ? [{ href: `/covers/${slug}.png`, type: 'image/png' }] : [];

function filesOf({ slug, formats = ['epub'] }) {
  return formats.map((format) => ({
    rel: 'http://opds-spec.org/acquisition',
    href: `/files/${slug}.${format}`,
    type: FILE_TYPES[format],
  }));
}

function feedLinks({ self, next, crawlable, search }, type, inlineSearch) {
  return [
    { rel: 'self', href: self, type },
    { rel: 'start', href: '/opds', type },
    next && { rel: 'next', href: next, type },
    crawlable && { rel: 'http://opds-spec.org/crawlable', href: '/opds/all', type },
    search === 'inline' && { rel: 'search', type, ...inlineSearch },
    search === 'description' && { rel: 'search', href: '/opds/search.xml', type: OPEN_SEARCH },
  ].filter(Boolean);
}

function atomBook(book) {
  const series = seriesOf(book);
  const position = series?.position === undefined ? '' : ` position="${series.position}"`;
  const parts = [
    element('id', idOf(book)),
    element('title', book.title),
    element('updated', UPDATED),
    book.author ? `<author>${element('name', book.author)}</author>` : '',
    element('dc:identifier', book.isbn && `urn:isbn:${book.isbn}`),
    element('dc:language', book.language),
    element('summary', book.description),
    series ? `<schema:Series name="${xml(series.name)}"${position}/>` : '',
    ...(book.subjects ?? []).map((name) => `<category term="${xml(name)}" label="${xml(name)}"/>`),
    element('dc:issued', book.year),
    ...coversOf(book).flatMap((cover) => [
      atomLink({ rel: 'http://opds-spec.org/image', ...cover }),
      atomLink({ rel: 'http://opds-spec.org/image/thumbnail', ...cover }),
    ]),
    ...filesOf(book).map(atomLink),
  ];
  return `<entry>${parts.join('')}</entry>`;
}

function atomFolder({ title, href }) {
  const link = atomLink({ rel: 'subsection', href, type: `${ATOM};kind=acquisition` });
  const text = element('id', `urn:mock:${href}`) + element('title', title);
  return `<entry>${text}${element('updated', UPDATED)}${link}</entry>`;
}

export function atomFeed(feed) {
  const body = `<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:dc="http://purl.org/dc/terms/"
  xmlns:schema="http://schema.org/" xmlns:opensearch="http://a9.com/-/spec/opensearch/1.1/">
${element('id', `urn:mock:${feed.self}`)}${element('title', feed.title)}${element('updated', UPDATED)}
${element('opensearch:totalResults', feed.total)}
${feedLinks(feed, ATOM, { href: '/opds/search?q={searchTerms}' }).map(atomLink).join('\n')}
${(feed.folders ?? []).map(atomFolder).join('\n')}
${(feed.books ?? []).map(atomBook).join('\n')}
</feed>`;
  return { type: `${ATOM};kind=${feed.books ? 'acquisition' : 'navigation'}`, body };
}

function jsonBook(book) {
  return {
    metadata: {
      '@type': 'http://schema.org/Book',
      identifier: book.id ?? (book.isbn ? `urn:isbn:${book.isbn}` : idOf(book)),
      altIdentifier: book.id && book.isbn ? [`urn:isbn:${book.isbn}`] : undefined,
      title: book.title,
      author: book.author,
      language: book.language,
      description: book.description,
      subject: book.subjects,
      published: book.year?.toString(),
      modified: UPDATED,
      belongsTo: book.series && { series: seriesOf(book) },
    },
    links: filesOf(book),
    images: coversOf(book),
  };
}

export function jsonFeed(feed) {
  const body = JSON.stringify({
    metadata: { title: feed.title, numberOfItems: feed.total },
    links: feedLinks(feed, OPDS2, { href: '/opds/search?q={query}', templated: true }),
    navigation: feed.folders?.map((folder) => ({ ...folder, rel: 'subsection', type: OPDS2 })),
    publications: feed.books?.map(jsonBook),
  });
  return { type: OPDS2, body };
}

export function searchDescription(title, version) {
  const body = `<?xml version="1.0" encoding="UTF-8"?>
<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
${element('ShortName', title)}
<Url type="${version === 2 ? OPDS2 : ATOM}" template="/opds/search?q={searchTerms}"/>
</OpenSearchDescription>`;
  return { type: OPEN_SEARCH, body };
}
