import { createHmac, timingSafeEqual } from 'node:crypto';
import type { Library } from '../../aggregate/library/library.js';
import { RequestError } from '../../base/request-error.js';
import type { Sealer } from '../../proxy/links/sealer.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { Viewer } from '../../users/viewer.js';
import type { VisibleSources } from './visible-sources.js';
import type { VisibleTrees } from './visible-trees.js';

export interface VisibleLinks {
  /** Throws a 404 unless this is a link of a visible book. An `isOwn` link may be of an unknown one. */
  require(upstream: Upstream, url: string, isOwn?: boolean): void;
}

/** For a reader without `hide`: all but the links of the books that the owner has hidden. */
export function linksWithoutHidden(library: () => Library): VisibleLinks {
  return {
    require({ source: { slug } }, url) {
      if (library().hasHiddenIn(slug) && library().hidesFile(slug, url)) refuseLink();
    },
  };
}

export function linksWithout(
  library: () => Library,
  trees: VisibleTrees,
  isLoaded: () => boolean,
): VisibleLinks {
  const isVisible = (upstream: Upstream, url: string): boolean | undefined => {
    const { slug } = upstream.source;
    if (library().hidesFile(slug, url)) return false;
    if (library().bookOfFile(slug, url)) return true;
    const entry = trees.liveEntry(upstream, url);
    return entry && !library().hidden([{ slug, entry }])[0];
  };
  return {
    require(upstream, url, isOwn = false) {
      if (!isLoaded()) {
        throw new RequestError(503, 'The library is still loading. Try again in a moment.', {
          'retry-after': '5',
        });
      }
      if (!(isVisible(upstream, url) ?? isOwn)) refuseLink();
    },
  };
}

function refuseLink(): never {
  throw new RequestError(404, 'This link is not valid. Open the catalog again.');
}

export interface Guarding {
  readonly sealer: Sealer;
  readonly secret: string;
  readonly viewer: Viewer;
  readonly sources: VisibleSources;
  readonly links: VisibleLinks;
}

const TAG_LENGTH = 11;
const OF_A_BOOK = /^(file\/|stream$|page$)/;

/**
 * A seal names no reader, and of a book beyond the crawl we soon forget which links it had. So the
 * links made for a reader with `hide` are tagged as their own under that query. The tag takes
 * nothing away: any other reader who may see the book can follow the link too.
 */
export function guardedSealer({ sealer, secret, viewer, sources, links }: Guarding): Sealer {
  const key = createHmac('sha256', secret).update(`own link\n${viewer.hide}`).digest();
  const tagOf = (sealed: string): string =>
    createHmac('sha256', key).update(sealed).digest('base64url').slice(0, TAG_LENGTH);
  const isTagOf = (sealed: string, tag: string): boolean =>
    timingSafeEqual(Buffer.from(tag), Buffer.from(tagOf(sealed)));
  const tagged = new RegExp(`^(.*)~([\\w-]{${TAG_LENGTH}})$`);

  return {
    ...sealer,
    seal(source, purpose, target) {
      const sealed = sealer.seal(source, purpose, target);
      return viewer.hide && OF_A_BOOK.test(purpose) ? `${sealed}~${tagOf(sealed)}` : sealed;
    },
    open(source, purpose, link) {
      if (!OF_A_BOOK.test(purpose)) return sealer.open(source, purpose, link);
      const [, sealed = link, tag] = tagged.exec(link) ?? [];
      const target = sealer.open(source, purpose, sealed);
      links.require(
        sources.get(source.slug),
        target.url,
        tag !== undefined && isTagOf(sealed, tag),
      );
      return target;
    },
  };
}
