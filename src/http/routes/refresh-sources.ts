import type { Request } from 'express';
import { RequestError } from '../../base/request-error.js';
import type { SourceStatus } from '../../poller/source-status.js';
import type { RouteContext } from '../route-context.js';
import { catalogOf, queryOf } from '../visit.js';

/** Crawls the source that the path names, or all. `forget=missing` drops a folder's vanished books. */
export function refreshSources(
  request: Request,
  refresh: RouteContext['refresh'],
): Promise<SourceStatus[]> {
  const { sources } = catalogOf(request);
  const { slug } = request.params;
  const upstreams = slug ? [sources.get(String(slug))] : sources.all;
  const forget = queryOf(request).get('forget');
  if (forget && !(forget === 'missing' && slug)) {
    throw new RequestError(400, 'forget takes the value missing, and the slug of one source.');
  }
  return Promise.all(
    upstreams.map(async ({ source, scan }) => {
      if (forget) await scan?.forgetMissing();
      return refresh(source.slug);
    }),
  );
}
