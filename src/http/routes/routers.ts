import type { Router } from 'express';
import { type Dialect, jsonAnswer } from '../dialect.js';
import type { RouteContext } from '../route-context.js';
import { adminRoutes } from './admin-routes.js';
import { correctionRoutes } from './correction-routes.js';
import { deliveryRoutes } from './delivery-routes.js';
import { deviceRoutes } from './device-routes.js';
import { feedRoutes } from './feed-routes.js';
import { KOBO, KOBO_READING_SERVICES, koboRoutes } from './kobo-routes.js';
import { KOSYNC, kosyncRoutes } from './kosync-routes.js';
import { mailRoutes } from './mail-routes.js';
import { peopleRoutes } from './people-routes.js';
import { proxyRoutes } from './proxy-routes.js';
import { searchApiRoutes } from './search-api-routes.js';
import { setupRoutes } from './setup-routes.js';
import { shelfRoutes } from './shelf-routes.js';
import { signInRoutes } from './sign-in-routes.js';
import { sourceRoutes } from './source-routes.js';
import { TORZNAB_API, TORZNAB_SEEDS, torznabRoutes } from './torznab-routes.js';
import { transferRoutes } from './transfer-routes.js';
import { wantedRoutes } from './wanted-routes.js';
import { webRoutes } from './web-routes.js';

export const ROUTERS: readonly ((context: RouteContext) => Router)[] = [
  feedRoutes,
  proxyRoutes,
  searchApiRoutes,
  wantedRoutes,
  shelfRoutes,
  transferRoutes,
  kosyncRoutes,
  koboRoutes,
  adminRoutes,
  torznabRoutes,
  setupRoutes,
  signInRoutes,
  sourceRoutes,
  peopleRoutes,
  deviceRoutes,
  correctionRoutes,
  mailRoutes,
  deliveryRoutes,
  webRoutes,
];

const SOLR: Dialect = {
  paths: /^\/solr\//,
  seeksBooks: () => true,
  errorAnswer: ({ status, message }) =>
    jsonAnswer({ responseHeader: { status, QTime: 0 }, error: { msg: message, code: status } }),
};

const JSON_API: Dialect = {
  paths: /^\/(api\/|search\.json)/,
  seeksBooks: ({ path }) => path === '/search.json',
  errorAnswer: ({ message }) => jsonAnswer({ error: message }),
};

export const DIALECTS: readonly Dialect[] = [
  SOLR,
  KOBO,
  KOBO_READING_SERVICES,
  JSON_API,
  KOSYNC,
  TORZNAB_API,
  TORZNAB_SEEDS,
];
