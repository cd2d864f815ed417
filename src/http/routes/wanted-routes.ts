import { type Request, type Response, Router } from 'express';
import { z } from 'zod';
import { cleanText } from '../../aggregate/metadata/clean-text.js';
import { readFields } from '../../base/field-error.js';
import { RequestError } from '../../base/request-error.js';
import type { Catalog } from '../../catalog/catalog.js';
import { wantTitle } from '../../catalog/shelving.js';
import { toIsbn13 } from '../../search/text/isbn.js';
import { dropTitles, wantedRows } from '../../shelves/wanted.js';
import type { MatchedRow } from '../../wanted/match-row.js';
import { keyOf } from '../../wanted/matched-list.js';
import { typedTitlePage } from '../../web/pages/wanted-page.js';
import { allow } from '../access/allow.js';
import { addAction } from '../actions/action.js';
import { readUpload } from '../actions/read-upload.js';
import { jsonDocument, sendDocument } from '../sending/document.js';
import { catalogOf } from '../visit.js';

const line = z.string().max(500).transform(cleanText);
const TYPED_TITLE = z.strictObject({
  title: line.pipe(z.string().min(1)),
  author: line.default(''),
});

export function wantedRoutes(): Router {
  const router = Router();

  const sendList = async (request: Request, response: Response): Promise<void> => {
    const catalog = catalogOf(request);
    await catalog.untilLoaded();
    return sendDocument(request, response, jsonDocument(wantedAnswer(catalog)));
  };

  router.get('/api/wanted', sendList);
  router.put('/api/wanted', allow('lists'), async (request, response) => {
    const catalog = catalogOf(request);
    const file = await readUpload(request, response, { what: 'A reading list' });
    await catalog.untilLoaded();
    await catalog.readingList.replace(file);
    await sendList(request, response);
  });

  addAction(router, {
    right: 'shelves',
    api: 'POST /api/wanted/titles',
    form: '/wanted/titles',
    async run({ catalog, input }) {
      const { title, author } = readFields(TYPED_TITLE, input);
      const isbn = toIsbn13(title);
      const typed = { title: isbn ? `ISBN ${isbn}` : title, author, isbns: isbn ? [isbn] : [] };
      const book = await wantTitle(catalog, typed);
      return itemOf({ ...typed, shelf: 'to-read', book, typedAt: catalog.clock.now() });
    },
    next: ({ available }) => `/wanted?${available ? 'found' : 'typed'}=true`,
    refused: (site, form) => typedTitlePage(site, form),
  });

  addAction(router, {
    right: 'shelves',
    api: 'DELETE /api/wanted/titles/:id',
    form: '/wanted/titles/:id/remove',
    async run({ catalog, param }) {
      await catalog.untilLoaded();
      if (await dropTitles(catalog, (row) => keyOf(row) === param('id'))) return;
      throw new RequestError(404, 'You have typed no such title.');
    },
  });

  addAction(router, {
    right: 'lists',
    api: 'POST /api/wanted/undo',
    status: 200,
    form: '/wanted/undo',
    async run({ catalog }) {
      await catalog.untilLoaded();
      if (!(await catalog.readingList.undo())) {
        throw new RequestError(409, 'There is no import to undo.');
      }
      return wantedAnswer(catalog);
    },
    next: () => '/wanted?undone=true',
  });

  return router;
}

function wantedAnswer(catalog: Catalog): { books: Item[] } {
  return { books: wantedRows(catalog).map(itemOf) };
}

interface Item extends Pick<MatchedRow, 'title' | 'author'> {
  readonly available: boolean;
  /** Of a typed title, while it is missing. */
  readonly id?: string;
}

function itemOf(row: MatchedRow): Item {
  const { title, author, book, typedAt } = row;
  const id = typedAt !== undefined && !book ? keyOf(row) : undefined;
  return { title, author, available: book !== undefined, id };
}
