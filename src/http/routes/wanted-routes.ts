import express, { type ErrorRequestHandler, type Request, type Response, Router } from 'express';
import { RequestError } from '../../base/request-error.js';
import type { Catalog } from '../../catalog/catalog.js';
import { allow } from '../access/allow.js';
import { addAction } from '../actions/action.js';
import { jsonDocument, sendDocument } from '../sending/document.js';
import { catalogOf } from '../visit.js';

const LARGEST_MIB = 16;

const nameTheLimit: ErrorRequestHandler = (error: { status?: number }, _, __, next) => {
  const message = `A reading list may be ${LARGEST_MIB} MiB at most.`;
  next(error.status === 413 ? new RequestError(413, message) : error);
};

/** Any type is read as it is, because `curl --data-binary` calls every file a form. */
export const readUpload = [
  express.raw({ type: () => true, limit: LARGEST_MIB * 2 ** 20 }),
  nameTheLimit,
];

export function wantedRoutes(): Router {
  const router = Router();

  const sendList = async (request: Request, response: Response): Promise<void> => {
    const catalog = catalogOf(request);
    await catalog.untilLoaded();
    return sendDocument(request, response, jsonDocument(wantedAnswer(catalog)));
  };

  router.get('/api/wanted', sendList);
  router.put(
    '/api/wanted',
    allow('lists'),
    readUpload,
    async (request: Request, response: Response) => {
      const catalog = catalogOf(request);
      await catalog.untilLoaded();
      await catalog.readingList.replace((request.body as Buffer | undefined) ?? Buffer.alloc(0));
      await sendList(request, response);
    },
  );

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

function wantedAnswer({ readingList }: Catalog): { books: object[] } {
  const books = readingList
    .wanted()
    .map(({ title, author, book }) => ({ title, author, available: book !== undefined }));
  return { books };
}
