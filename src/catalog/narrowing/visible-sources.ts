import { RequestError } from '../../base/request-error.js';
import type { Sources } from '../../upstream/sources.js';
import type { Upstream } from '../../upstream/upstream.js';
import type { Viewer } from '../../users/viewer.js';

export type VisibleSources = Pick<Sources, 'all' | 'find' | 'get' | 'nameOf'>;

/** A hidden source answers exactly as one that doesn't exist. */
export function visibleSources(sources: Sources, { sources: slugs }: Viewer): VisibleSources {
  if (!slugs) return sources;
  // By the source's own slug, as a former one finds it too.
  const isVisible = ({ source }: Upstream): boolean => slugs.includes(source.slug);
  const find = (slug: string): Upstream | undefined => {
    const upstream = sources.find(slug);
    return upstream && isVisible(upstream) ? upstream : undefined;
  };
  return {
    get all() {
      return sources.all.filter(isVisible);
    },
    find,
    get(slug) {
      const upstream = sources.get(slug);
      if (!isVisible(upstream)) throw new RequestError(404, 'There is no such source.');
      return upstream;
    },
    nameOf: (slug) => find(slug)?.source.name ?? slug,
  };
}
