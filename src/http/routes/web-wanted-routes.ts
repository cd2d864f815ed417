import { promisify } from 'node:util';
import express, { type Response as Reply, type Request, Router } from 'express';
import { RequestError } from '../../base/request-error.js';
import { wantedBooks } from '../../catalog/feeds/picks.js';
import { pageOf, readCount } from '../../pagination/window.js';
import { ReadingListError } from '../../wanted/reading-list-error.js';
import { type WantedView, wantedPage } from '../../web/pages/wanted-page.js';
import { allow } from '../access/allow.js';
import { sendDocument } from '../sending/document.js';
import { pageDocument } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { catalogOf, queryOf } from '../visit.js';
import { feedRequestOf } from './feed-routes.js';

const MISSING_PER_PAGE = 50;
const LARGEST_MIB = 16;
const LARGEST_FILE = LARGEST_MIB * 2 ** 20;
/** Room for the boundaries and headers that a form puts around its file. */
const ENVELOPE = 4096;

const readBody = promisify(express.raw({ type: () => true, limit: LARGEST_FILE + ENVELOPE }));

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
      hasSuggestions: catalog.readingList.forYou().length > 0,
      canUndo: catalog.readingList.canUndo,
      outcome,
    });
    await sendDocument(request, reply, pageDocument(page));
  }

  router.get('/wanted', (request, reply) => {
    const outcome = (['imported', 'undone'] as const).find((name) => queryOf(request).has(name));
    return sendPage(request, reply, outcome);
  });

  router.post('/wanted', allow('lists'), async (request, reply) => {
    const catalog = catalogOf(request);
    await catalog.untilLoaded();
    try {
      await catalog.readingList.replace(await uploadedFile(request, reply));
      reply.redirect(303, siteOf(request).hrefs.feed('/wanted', { imported: 'true' }));
    } catch (error) {
      if (!(error instanceof ReadingListError || error instanceof RequestError)) throw error;
      reply.status(error instanceof RequestError ? error.status : 400);
      await sendPage(request, reply, { refusal: error.message });
    }
  });

  return router;
}

async function uploadedFile(request: Request, reply: Reply): Promise<Buffer> {
  const tooLarge = new RequestError(413, `A reading list may be ${LARGEST_MIB} MiB at most.`);
  await readBody(request, reply).catch((error: { status?: number }) => {
    throw error.status === 413 ? tooLarge : error;
  });
  const headers = { 'content-type': request.get('content-type') ?? '' };
  const form = await new Response(request.body, { headers }).formData().catch(() => undefined);
  const file = form?.get('list');
  if (!(file instanceof Blob)) throw new RequestError(400, 'Choose a file to import.');
  if (file.size > LARGEST_FILE) throw tooLarge;
  return Buffer.from(await file.arrayBuffer());
}
