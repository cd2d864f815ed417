import express, { type Request, type Response, Router } from 'express';
import { openLibraryAnswer, solrAnswer } from '../../catalog/api/api-answers.js';
import { jsonDocument, sendDocument } from '../document.js';
import { catalogOf, queryOf } from '../visit.js';

const LARGEST_BODY = '64kb';

/** The names in Solr's JSON request API, and the parameters that they stand for. */
const JSON_NAMES: ReadonlyMap<string, string> = new Map([
  ['query', 'q'],
  ['filter', 'fq'],
]);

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

function parametersIn(body: unknown): [string, string][] {
  if (typeof body === 'string') return [...new URLSearchParams(body)];
  const { params, ...rest } = Object(body) as Record<string, unknown>;
  return Object.entries({ ...rest, ...Object(params) }).flatMap(([name, value]) =>
    [value]
      .flat()
      .flatMap((item): [string, string][] =>
        typeof item === 'object' ? [] : [[JSON_NAMES.get(name) ?? name, String(item)]],
      ),
  );
}
