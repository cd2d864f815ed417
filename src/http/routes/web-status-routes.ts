import { type Request, Router } from 'express';
import { SECOND, within } from '../../base/clock.js';
import { may } from '../../users/visitor.js';
import type { Content } from '../../web/html.js';
import { addedNotice } from '../../web/pages/sources-page.js';
import { isChanging, statusPage } from '../../web/pages/status-page.js';
import { allow } from '../access/allow.js';
import type { RouteContext } from '../route-context.js';
import { sendDocument } from '../sending/document.js';
import { pageDocument } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { catalogOf, queryOf, visitOf } from '../visit.js';
import { refreshSources } from './refresh-sources.js';

/** Slow enough for e-ink, which flashes at every load. */
const RELOAD_SECONDS = 5;
/** A small source is done by then, and a large one has some progress to show. */
const REFRESH_PATIENCE = 2 * SECOND;

export function webStatusRoutes(context: RouteContext): Router {
  const { status, refresh } = context;
  const router = Router();

  router.get('/status', allow('status'), (request, response) => {
    const view = {
      report: status(),
      now: catalogOf(request).clock.now(),
      added: addedSource(context, request),
      isPaused: queryOf(request).has('paused'),
    };
    const reloads = isChanging(view.report) && !view.isPaused;
    if (reloads) response.set('refresh', String(RELOAD_SECONDS));
    const page = pageDocument(statusPage(siteOf(request), view));
    // A stored copy would keep its Refresh header through every later 304.
    return sendDocument(request, response, page, 'no-store');
  });

  router.post('/status/refresh{/:slug}', allow('refresh'), async (request, response) => {
    const { clock } = catalogOf(request);
    const crawls = refreshSources(request, refresh);
    await within(clock, REFRESH_PATIENCE, crawls);
    response.redirect(303, siteOf(request).hrefs.feed('/status'));
  });

  return router;
}

/** What was found at the source that the page's address names as just added. */
export function addedSource({ settings, sourceSettings }: RouteContext, request: Request): Content {
  const slug = queryOf(request).get('added');
  const source = settings.inForce.sources.find((one) => one.slug === slug);
  if (!source || !may(visitOf(request), 'settings')) return undefined;
  return addedNotice(source.name, sourceSettings.storedOf(source)?.found);
}
