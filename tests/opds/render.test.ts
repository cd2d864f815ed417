import { describe, expect, it } from 'vitest';
import { MediaType, Rel } from '../../src/opds/links.js';
import { feedMediaType, renderAtom } from '../../src/opds/render/render-atom.js';
import { renderOpds2 } from '../../src/opds/render/render-opds2.js';
import { koreader, lacksKOReader } from '../support/koreader.js';
import { loopbackServer } from '../support/loopback-server.js';
import { EPUB, parse } from './documents.js';

const webPage = { rel: Rel.related, href: '/about', type: 'text/html', title: 'About' };
const folder = {
  id: 'urn:folder',
  title: 'Poetry',
  links: [
    { rel: Rel.subsection, href: '/poetry', type: MediaType.acquisition },
    { rel: 'icon', href: '/icon', type: 'image/png' },
    { rel: Rel.alternate, href: '/list', type: 'application/pdf' },
    webPage,
  ],
};
const book = {
  id: 'urn:book',
  title: 'Tom & Jerry &nbsp; <3',
  authors: [{ name: 'Ann', href: '/ann' }, { name: 'Bo' }],
  description: 'Cat & mouse',
  series: { name: 'Chases', position: 2 },
  links: [
    { rel: Rel.stream, href: '/p/{pageNumber}', type: 'image/jpeg', stream: { count: 9 } },
    webPage,
    { rel: Rel.sortNew, href: '/new', type: MediaType.acquisition },
    { rel: Rel.acquisition, href: '/b.epub', type: `${EPUB}; charset=x`, title: '[big] EPUB' },
  ],
};
const feed = {
  id: 'urn:feed',
  title: 'Shelf',
  links: [
    { rel: Rel.next, href: '/2?a=1&b=2', type: MediaType.acquisition },
    { rel: Rel.search, href: '/s?q={searchTerms}', type: MediaType.acquisition },
  ],
  facets: [{ title: 'Sort', facets: [{ title: 'New', href: '/new', count: 3, active: true }] }],
  entries: [folder, book, { id: '', title: ' ', authors: [{ name: 'Cy' }], links: [] }],
};

describe('Atom', () => {
  it('is navigation only when it holds folders and no book', () => {
    expect(feedMediaType({ ...feed, entries: [folder] })).toBe(MediaType.navigation);
    expect(feedMediaType(feed)).toBe(MediaType.acquisition);
  });

  it('gives a folder no link that could pass for a download, and a book its files first', () => {
    const rels = parse(renderAtom(feed)).entries.map(({ links }) => links.map(({ rel }) => rel));
    expect(rels).toEqual([
      [Rel.subsection],
      [Rel.acquisition, Rel.stream, Rel.alternate, Rel.related, Rel.related],
      [],
    ]);
  });

  it.skipIf(lacksKOReader())("is read rightly by KOReader's own plugin", async () => {
    const { origin } = await loopbackServer((_, response) => response.end(renderAtom(feed)));
    expect(await koreader(['browse', origin])).toMatchObject({
      next: `${origin}/2?a=1&b=2`,
      search: `${origin}/s?q=%s`,
      facets: { Sort: [{ title: 'New', count: 3, active: true }] },
      items: [
        { text: 'Poetry', url: `${origin}/poetry`, acquisitions: [] },
        {
          text: 'Tom & Jerry &nbsp; <3 - Ann & Bo',
          content: 'Series: Chases [2]\n\nCat & mouse',
          url: null,
          acquisitions: [
            { type: EPUB, title: 'big EPUB' },
            { href: `${origin}/p/{pageNumber}`, count: 9 },
          ],
        },
        { text: 'Untitled - Cy' },
      ],
    });
  });
});

describe('OPDS 2', () => {
  it('marks a link with variables as templated', () => {
    const links = [{ rel: Rel.search, href: '/s{?query}', type: MediaType.opds2 }];
    const rendered = JSON.parse(renderOpds2({ ...feed, links }));
    expect(rendered.links).toContainEqual({ ...links[0], templated: true });
  });

  it('leaves out what crashes KOReader: empty images, titles and facet groups', () => {
    const rendered = JSON.parse(renderOpds2({ ...feed, facets: [{ title: 'None', facets: [] }] }));
    expect(rendered).not.toHaveProperty('facets');
    expect(rendered.publications[1]).not.toHaveProperty('images');
    expect(rendered.publications[1].metadata.title).toBe('Untitled');
  });
});
