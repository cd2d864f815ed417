import { Rel } from '../../links.js';
import type { Facet, FacetGroup, Feed, Paging } from '../../model.js';
import { resolveBase } from '../../resolve-href.js';
import { timestamp } from '../../values/dates.js';
import { compact, isTrue, wholeNumber } from '../../values/field-values.js';
import { unlessEmpty } from '../../values/link-properties.js';
import { line } from '../../values/plain-text.js';
import { UNNAMED_FACET_GROUP } from '../../values/stand-in-names.js';
import { assembleFeed } from '../assemble-feed.js';
import type { DialectOf } from '../dialect.js';
import { notACatalog } from '../parse-error.js';
import { children, childText, parseElement, type XmlElement } from '../xml/xml-element.js';
import type { RepairedXml } from '../xml/xml-repair.js';
import { parseAtomEntry } from './parse-atom-entry.js';
import { parseAtomLink, parseAtomLinks } from './parse-atom-link.js';
import { atomLine } from './parse-atom-text.js';

export function parseAtom(xml: RepairedXml, url: string, dialectOf?: DialectOf): Feed {
  const root = parseElement(xml.root);
  if (root.name === 'entry') {
    const entry = parseAtomEntry(root, url);
    const { id, title, updated } = entry;
    return assembleFeed({ id, title, updated, links: [], facets: [], entries: [entry] });
  }
  if (root.name !== 'feed') throw notACatalog();
  const base = resolveBase(root.attributes.base, url);
  const id = childText(root, 'id') ?? '';
  const dialect = dialectOf?.(id);
  return assembleFeed({
    id,
    title: atomLine(root, 'title') ?? '',
    subtitle: atomLine(root, 'subtitle'),
    updated: timestamp(childText(root, 'updated')),
    links: parseAtomLinks(root, base).filter(({ rel }) => rel !== Rel.facet),
    facets: facetGroups(root, base),
    entries: xml.entries.map((entry) => parseAtomEntry(parseElement(entry), base, dialect)),
    paging: paging(root),
  });
}

function facetGroups(feed: XmlElement, base: string): FacetGroup[] {
  const groups = new Map<string, Facet[]>();
  for (const element of children(feed, 'link')) {
    const link = parseAtomLink(element, base).find(({ rel }) => rel === Rel.facet);
    if (!link?.title) continue;
    const group = line(element.attributes.facetgroup) ?? UNNAMED_FACET_GROUP;
    const active = isTrue(element.attributes.activefacet) || undefined;
    const facets = groups.get(group) ?? [];
    facets.push(compact({ title: link.title, href: link.href, count: link.count, active }));
    groups.set(group, facets);
  }
  return Array.from(groups, ([title, facets]) => ({ title, facets }));
}

function paging(feed: XmlElement): Paging | undefined {
  const startIndex = wholeNumber(childText(feed, 'startindex'));
  return unlessEmpty({
    total: wholeNumber(childText(feed, 'totalresults')),
    offset: startIndex && startIndex - 1,
    limit: wholeNumber(childText(feed, 'itemsperpage'), 1),
  });
}
