import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { MediaType } from '../../src/opds/links.js';
import { parseSearchDescription } from '../../src/opds/parse/parse-document.js';
import { renderSearchDescription } from '../../src/opds/render/render-search-description.js';
import { expandSearchTemplate } from '../../src/opds/search-template.js';
import { anyString, SEEDED } from '../support/arbitraries.js';
import { atom, failure, raw } from './documents.js';

const HOST = 'https://books.test';
const TERMS = 'a%20b%2B%26%C3%A9';

describe('search templates', () => {
  it.each([
    ['/s?q={searchTerms}', `/s?q=${TERMS}`],
    ['/s?q=%7BsearchTerms%7D&x=%2F', `/s?q=${TERMS}&x=%2F`],
    ['/s/{searchTerms}?library=1', `/s/${TERMS}?library=1`],
    ['/s?q={searchTerms}&n={count}&p={startPage?}&i={startIndex}', `/s?q=${TERMS}&n=50&p=1&i=1`],
    ['/s?a={atom:author?}&q={os:searchTerms}&t={atom:title}', `/s?q=${TERMS}`],
    ['/s{?query}', `/s?query=${TERMS}`],
    ['/s{?title,q}', `/s?q=${TERMS}`],
    ['/s{?needle}', `/s?needle=${TERMS}`],
    ['/s{?query}&type=search', `/s?query=${TERMS}&type=search`],
    ['/s?src=1{&query,page}', `/s?src=1&query=${TERMS}`],
    ['/s?src=1{?query}', `/s?src=1&query=${TERMS}`],
    ['/s/{+query}', `/s/${TERMS}`],
  ])('fills in %s', (template, url) => {
    expect(expandSearchTemplate(HOST + template, 'a b+&é')).toBe(HOST + url);
  });

  it('starts at the first page that the description names', () => {
    const url = expandSearchTemplate('/s/{searchTerms}/{startPage}', 'a', { pageOffset: 0 });
    expect(url).toBe('/s/a/0');
  });

  it.each(['..', '.', '../../admin', '..\\..', '%2e%2e', '..;/x'])(
    'does not climb on %s',
    (terms) => {
      const url = new URL(expandSearchTemplate(`${HOST}/opds/s/{searchTerms}`, terms));
      expect(url.pathname).toMatch(/^\/opds\/s\/[^/]+$/);
      expect(decodeURIComponent(url.pathname).split(/[/\\;]/)).not.toContain('..');
    },
  );

  it('keeps any terms inside their parameter', () => {
    const property = fc.property(anyString, (terms) => {
      const url = new URL(expandSearchTemplate(`${HOST}/s?q={searchTerms}&x=1`, `a${terms}`));
      expect([url.pathname, url.hash, ...url.searchParams.keys()]).toEqual(['/s', '', 'q', 'x']);
    });
    fc.assert(property, SEEDED);
  });
});

describe('search descriptions', () => {
  const described = (urls) =>
    parseSearchDescription(raw(`<OpenSearchDescription>${urls}</OpenSearchDescription>`));
  const webSearch = '<Url type="text/html" template="/web?q={searchTerms}"/>';

  it('prefers the OPDS template to web pages, suggestions and plain Atom', () => {
    const description = described(`${webSearch}
      <Url type="${MediaType.atom}" rel="suggestions" template="/hint?q={searchTerms}"/>
      <Url type="application/atom+xml" template="/atom?q={searchTerms}"/>
      <Url type="${MediaType.atom}" pageOffset="0" template="/s?q={searchTerms}&p={startPage?}"/>`);
    const template = `${HOST}/s?q={searchTerms}&p={startPage?}`;
    expect(description).toEqual({ title: '', template, pageOffset: 0 });
  });

  it('says why a document is of no use', () => {
    expect(failure(() => described(webSearch)).message).toContain('no OPDS search');
    expect(failure(() => parseSearchDescription(raw(atom('')))).message).toContain('OpenSearch');
  });

  it('renders one that reads back', () => {
    const xml = renderSearchDescription({
      title: 'Tom & Jerry’s long shelf',
      atomTemplate: '/s?a=1&q={searchTerms}',
      opds2Template: '/v2/s{?query}',
    });
    expect(parseSearchDescription(raw(xml))).toEqual({
      title: 'Tom & Jerry’s lo',
      template: `${HOST}/s?a=1&q={searchTerms}`,
    });
    expect(xml).toContain('template="/v2/s?query={searchTerms}"');
  });
});
