import { Rel } from '../../opds/links.js';
import type { Link } from '../../opds/model.js';
import type { Hrefs } from '../../proxy/links/hrefs.js';
import { isDown } from '../../upstream/upstream.js';
import type { Availability } from '../availability.js';
import type { Catalog } from '../catalog.js';
import { type Copy, filesOf, wholeFormat } from '../files/copies.js';
import { type Choices, readChoice } from './book-facets.js';
import { withRemark } from './book-links.js';

/** The filter for what can be downloaded right now. It is offered only while a source is down. */
export function availabilityFilter(
  { availability }: Catalog,
  query: URLSearchParams,
): { available: 'now' | undefined; queries: string[]; offered: Choices[] } {
  const available = readChoice(query, 'available', ['now']);
  const choices = [{ title: 'All books' }, { title: 'Can be downloaded now', value: 'now' }];
  const isOffered = available || availability.down.length > 0;
  return {
    available,
    queries: available ? ['available:now'] : [],
    offered: isOffered ? [{ title: 'Availability', parameter: 'available', choices }] : [],
  };
}

/** Marks the files of a merged entry that no copy can supply right now. */
export function markUnavailable(
  links: Link[],
  copies: readonly Copy[],
  { availability, hrefs }: { readonly availability: Availability; readonly hrefs: Hrefs },
): Link[] {
  if (!copies.some(({ upstream }) => isDown(upstream))) return links;
  const files = filesOf(copies).filter(({ copy, link }) =>
    availability.hasFile(copy.upstream, link.href),
  );
  return links.flatMap((link) => {
    const format = wholeFormat(link);
    if (!format || files.some((file) => file.format === format)) return link;
    // A reader app would take away the button, and pressing it is how one asks for the book.
    return hrefs.format === 'html' ? unavailable(link) : withRemark([link], 'source is down');
  });
}

/** The link to a source that has the book. On a web page it says whether the source is down. */
export function viaLink(upstream: Copy['upstream'], hrefs: Hrefs): Link {
  const { slug, name } = upstream.source;
  const link = {
    rel: Rel.via,
    title: name,
    href: hrefs.feed(`/source/${slug}/`),
    type: hrefs.feedType('navigation'),
  };
  return hrefs.format === 'html' && isDown(upstream) ? unavailable(link) : link;
}

function unavailable(link: Link): Link {
  return { ...link, availability: { state: 'unavailable' } };
}
