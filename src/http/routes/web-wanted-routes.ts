import { type Response as Reply, type Request, Router } from 'express';
import { RequestError } from '../../base/request-error.js';
import { wantedBooks } from '../../catalog/feeds/picks.js';
import { pageOf, readCount } from '../../pagination/window.js';
import { suggestionsFor } from '../../shelves/wanted.js';
import { ReadingListError } from '../../wanted/reading-list-error.js';
import { type WantedView, wantedPage } from '../../web/pages/wanted-page.js';
import { allow } from '../access/allow.js';
import { readUpload } from '../actions/read-upload.js';
import { sendDocument } from '../sending/document.js';
import { pageDocument } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { catalogOf, queryOf } from '../visit.js';
import { feedRequestOf } from './feed-routes.js';

const OUTCOMES = ['imported', 'undone', 'typed', 'found'] as const;
const MISSING_PER_PAGE = 50;

export function webWantedRoutes(): Router {
  const router = Router();

  async function sendPage(
    request: Request,
    reply: Reply,
    outcome: WantedView['outcome'],
  ): Promise<void> {
    const catalog = catalogOf(request);
    await catalog.untilLoaded();
    const offset = readCount(queryOf(request), 'missing') ?? 0;
    const missing = catalog.readingList.wanted().filter(({ book }) => !book);
    const page = wantedPage(siteOf(request), {
      available: await wantedBooks(catalog, feedRequestOf(request)),
      missing: pageOf(missing, { offset, limit: MISSING_PER_PAGE }),
      hasSuggestions: suggestionsFor(catalog).length > 0,
      hasFile: catalog.readingList.listed().rows.some(({ typedAt }) => typedAt === undefined),
      canUndo: catalog.readingList.canUndo,
      outcome,
    });
    await sendDocument(request, reply, pageDocument(page));
  }

  router.get('/wanted', (request, reply) => {
    const outcome = OUTCOMES.find((name) => queryOf(request).has(name));
    return sendPage(request, reply, outcome);
  });

  router.post('/wanted', allow('lists'), async (request, reply) => {
    const catalog = catalogOf(request);
    await catalog.untilLoaded();
    try {
      const file = await readUpload(request, reply, { what: 'A reading list', field: 'list' });
      await catalog.readingList.replace(file);
      reply.redirect(303, siteOf(request).hrefs.feed('/wanted', { imported: 'true' }));
    } catch (error) {
      if (!(error instanceof ReadingListError || error instanceof RequestError)) throw error;
      reply.status(error instanceof RequestError ? error.status : 400);
      await sendPage(request, reply, { refusal: error.message });
    }
  });

  return router;
}
