import { isBook, MediaType, Rel } from '../links.js';
import type { Feed } from '../model.js';
import { timestamp } from '../values/dates.js';
import { wholeNumber } from '../values/field-values.js';
import { line } from '../values/plain-text.js';
import { UNNAMED_FACET_GROUP, UNTITLED } from '../values/stand-in-names.js';
import { writeEntry } from './render-atom-entry.js';
import { attributeLabel, writeLink } from './render-atom-link.js';
import { identifierUri } from './uri-syntax.js';
import { XmlWriter } from './xml-writer.js';

// Readers compare prefixes as text, so these must stay as they are.
const NAMESPACES = {
  xmlns: 'http://www.w3.org/2005/Atom',
  'xmlns:dc': 'http://purl.org/dc/terms/',
  'xmlns:opds': 'http://opds-spec.org/2010/catalog',
  'xmlns:opensearch': 'http://a9.com/-/spec/opensearch/1.1/',
  'xmlns:opf': 'http://www.idpf.org/2007/opf',
  'xmlns:pse': 'http://vaemendis.net/opds-pse/ns',
  'xmlns:schema': 'http://schema.org/',
  'xmlns:thr': 'http://purl.org/syndication/thread/1.0',
};

/** Atom demands a date. A fixed one keeps the same feed the same bytes. */
const UNKNOWN_DATE = '1970-01-01T00:00:00Z';

/**
 * OPDS 1.2. What it flattens:
 * - A book's authors become one name. Feeds of people and series become `related` links.
 * - A group survives only on books, and only if it has an href.
 * - A folder keeps its subsection link, covers and web pages.
 * - Links are ordered: downloads, covers, streams, others. Of the others, those that lead to no
 *   feed become `alternate`, and those to a PDF are left out.
 * - Prices stay only on links to buy, borrow, subscribe or sample.
 * - An entry without a date gets the feed's.
 */
export function renderAtom(feed: Feed): string {
  return XmlWriter.document('feed', NAMESPACES, (root) => {
    const title = line(feed.title) ?? UNTITLED;
    const updated = timestamp(feed.updated) ?? UNKNOWN_DATE;
    root.text('id', identifierUri(feed.id || title));
    root.text('title', title);
    root.text('subtitle', line(feed.subtitle));
    root.text('updated', updated);
    // Atom demands an author of the feed unless every entry has one.
    root.element('author').text('name', 'opds-aggregator');
    writePaging(root, feed);
    for (const link of feed.links) writeLink(root, link);
    writeFacets(root, feed);
    for (const entry of feed.entries) writeEntry(root, entry, updated);
  });
}

export function feedMediaType(feed: Feed): string {
  const isNavigation = feed.entries.length > 0 && !feed.entries.some(isBook);
  return isNavigation ? MediaType.navigation : MediaType.acquisition;
}

function writePaging(root: XmlWriter, { paging }: Feed): void {
  const offset = wholeNumber(paging?.offset);
  root.text('opensearch:totalResults', wholeNumber(paging?.total));
  root.text('opensearch:startIndex', offset === undefined ? undefined : offset + 1);
  root.text('opensearch:itemsPerPage', wholeNumber(paging?.limit, 1));
}

function writeFacets(root: XmlWriter, feed: Feed): void {
  const type = feedMediaType(feed);
  for (const group of feed.facets) {
    for (const { title, href, count, active } of group.facets) {
      const link = { rel: Rel.facet, href, type, title: line(title) ?? UNTITLED, count };
      writeLink(root, link).set({
        'opds:facetGroup': attributeLabel(group.title) ?? UNNAMED_FACET_GROUP,
        'opds:activeFacet': active ? 'true' : undefined,
      });
    }
  }
}
