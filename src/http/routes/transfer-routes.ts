import { type Request, type Response, Router } from 'express';
import { RequestError } from '../../base/request-error.js';
import type { ImportReport } from '../../catalog/transfer/import-report.js';
import { importPage } from '../../web/pages/import-page.js';
import { allow } from '../access/allow.js';
import { readUpload } from '../actions/read-upload.js';
import { sendJson, sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { catalogOf } from '../visit.js';

/** A reader's own data, as one file. The code is loaded when it is first used. */
export function transferRoutes(): Router {
  const router = Router();

  router.get('/api/export', allow('lists'), async (request, response) => {
    const { exportData } = await import('../../catalog/transfer/export-data.js');
    const data = await exportData(catalogOf(request));
    await sendJson(response.attachment('shelves.json'), data);
  });

  router.put('/api/import', allow('lists'), async (request, response) =>
    sendJson(response, await importUpload(request, response)),
  );

  router.post('/import', allow('lists'), async (request, response) => {
    const outcome = await importUpload(request, response, 'file').catch((error: unknown) => {
      if (!(error instanceof RequestError) || error.status >= 500) throw error;
      response.status(error.status);
      return { refusal: error.message };
    });
    await sendPage(response, importPage(siteOf(request), outcome));
  });

  return router;
}

async function importUpload(
  request: Request,
  response: Response,
  field?: string,
): Promise<ImportReport> {
  const bytes = await readUpload(request, response, { what: 'An import', field });
  const { importData } = await import('../../catalog/transfer/import-data.js');
  return importData(catalogOf(request), bytes);
}
