import { MediaType, Rel } from '../opds/links.js';
import type { Entry, Link } from '../opds/model.js';
import { renderAtom } from '../opds/render/render-atom.js';
import { renderOpds2 } from '../opds/render/render-opds2.js';
import type { DemoBook, DemoCatalog } from './books.js';
import { coverOf } from './cover.js';
import { epubOf } from './epub.js';

export interface DemoFile {
  readonly type: string;
  content(): string | Uint8Array;
}

const EPUB = 'application/epub+zip';
const PNG = 'image/png';

/** Everything that one demo catalog serves, by path. */
export function filesOf({ path, title, version, books }: DemoCatalog): [string, DemoFile][] {
  const type = version === 2 ? MediaType.opds2 : MediaType.atom;
  const render = version === 2 ? renderOpds2 : renderAtom;
  const feed = (
    href: string,
    name: string,
    entries: Entry[],
    links: Link[] = [],
  ): [string, DemoFile] => {
    const self = { rel: Rel.self, href, type };
    const model = {
      id: `urn:demo:${href}`,
      title: name,
      links: [self, ...links],
      facets: [],
      entries,
    };
    return [href, { type, content: () => render(model) }];
  };
  const stem = (book: DemoBook): string => `${path}/${books.indexOf(book)}`;
  const entries = (list: readonly DemoBook[]): Entry[] =>
    list.map((book) => entryOf(book, stem(book)));

  const subjects = [...new Set(books.flatMap((book) => book.subjects))].sort();
  const lists = [
    { href: `${path}/all`, name: 'Everything', list: books },
    ...subjects.map((name, index) => ({
      href: `${path}/subject/${index}`,
      name,
      list: books.filter((book) => book.subjects.includes(name)),
    })),
  ];
  const folders = lists.map(({ href, name }) => ({
    id: `urn:demo:${href}`,
    title: name,
    links: [{ rel: Rel.subsection, href, type }],
  }));
  return [
    feed(path, title, folders, [{ rel: Rel.crawlable, href: `${path}/all`, type }]),
    ...lists.map(({ href, name, list }) => feed(href, name, entries(list))),
    ...books.flatMap((book): [string, DemoFile][] => [
      [`${stem(book)}.epub`, { type: EPUB, content: () => epubOf(book) }],
      [`${stem(book)}.png`, { type: PNG, content: () => coverOf(book.title) }],
    ]),
  ];
}

function entryOf(book: DemoBook, stem: string): Entry {
  return {
    id: `urn:demo:${stem}`,
    title: book.title,
    authors: [{ name: book.author }],
    description: book.description,
    languages: [book.language],
    issued: String(book.year),
    subjects: book.subjects.map((name) => ({ name })),
    series: book.series,
    links: [
      { rel: Rel.openAccess, href: `${stem}.epub`, type: EPUB },
      { rel: Rel.image, href: `${stem}.png`, type: PNG },
      { rel: Rel.thumbnail, href: `${stem}.png`, type: PNG },
    ],
  };
}
