import { type Response, Router } from 'express';
import { RequestError } from '../../base/request-error.js';
import { allow } from '../access/allow.js';
import type { RouteContext } from '../route-context.js';
import { documentOf, jsonDocument, sendDocument } from '../sending/document.js';
import { catalogOf, queryOf } from '../visit.js';
import { refreshSources } from './refresh-sources.js';

export function adminRoutes({ metrics, status, refresh }: RouteContext): Router {
  const router = Router();

  router.get('/healthz', (_, response) => sendText(response, 200, 'OK'));

  router.get('/readyz', (_, response) =>
    status().ready ? sendText(response, 200, 'OK') : sendText(response, 503, 'Loading the library'),
  );

  router.get('/api/status', allow('status'), (request, response) =>
    sendDocument(request, response, jsonDocument(status())),
  );

  router.get('/metrics', allow('status'), async (request, response) => {
    const { registry } = metrics;
    await sendDocument(
      request,
      response,
      documentOf(registry.contentType, await registry.metrics()),
    );
  });

  router.post('/opds/refresh{/:slug}', allow('refresh'), async (request, response) => {
    const { sources } = catalogOf(request);
    const crawls = refreshSources(request, refresh);
    if (queryOf(request).get('wait') === 'false') {
      // How it ends is in the status and the log.
      crawls.catch(() => {});
      return sendText(response, 202, 'Accepted');
    }
    const failures = (await crawls)
      .filter(({ error }) => error)
      .map(({ slug, error }) => `${sources.nameOf(slug)} (${slug}): ${error}`);
    if (failures.length > 0) throw new RequestError(502, failures.join('\n'));
    sendText(response, 200, 'OK');
  });

  return router;
}

function sendText(response: Response, status: number, text: string): void {
  response.status(status).type('text/plain').set('cache-control', 'no-store').end(text);
}
