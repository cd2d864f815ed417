import express, { type Request, type Response, Router } from 'express';
import { openLibraryAnswer } from '../../catalog/api/open-library-answer.js';
import { parametersIn } from '../../catalog/api/solr/json-request.js';
import { solrAnswer } from '../../catalog/api/solr/solr-answer.js';
import { jsonDocument, sendDocument } from '../sending/document.js';
import { catalogOf, queryOf } from '../visit.js';

const LARGEST_BODY = '64kb';

export function searchApiRoutes(): Router {
  const router = Router();

  router.get('/search.json', async (request, response) => {
    await sendDocument(
      request,
      response,
      jsonDocument(await openLibraryAnswer(catalogOf(request), queryOf(request))),
    );
  });

  const select = async (request: Request, response: Response): Promise<void> => {
    const query = new URLSearchParams([...queryOf(request), ...parametersIn(request.body)]);
    await sendDocument(
      request,
      response,
      jsonDocument(await solrAnswer(catalogOf(request), query)),
    );
  };
  router
    .route('/solr/books/select')
    .get(select)
    .post(
      express.json({ limit: LARGEST_BODY }),
      express.text({ type: () => true, limit: LARGEST_BODY }),
      select,
    );

  return router;
}
