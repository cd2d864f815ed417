import express, { type ErrorRequestHandler, type Express } from 'express';
import { RequestError } from '../base/request-error.js';
import type { RouteContext } from './route-context.js';
import { ROUTERS } from './routes/routers.js';
import { sendError } from './sending/send-error.js';
import { visitOf } from './visit.js';

export function createExpressApp(context: RouteContext): Express {
  const { trustProxy, baseUrl } = context.server;
  const app = express();
  app.disable('x-powered-by');
  app.set('trust proxy', trustProxy);
  app.locals.baseUrl = baseUrl;

  app.use(ROUTERS.map((routes) => routes(context)));
  app.use(() => {
    throw new RequestError(404, 'There is nothing at this address.');
  });
  const onError: ErrorRequestHandler = (error, request, response, _) =>
    sendError(response, error, visitOf(request), context.logger);
  app.use(onError);
  return app;
}
