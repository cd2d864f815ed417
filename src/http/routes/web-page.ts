import type { Request } from 'express';
import type { Catalog, FeedRequest } from '../../catalog/catalog.js';
import { OWNER } from '../../users/viewer.js';
import type { Html } from '../../web/html.js';
import type { Site } from '../../web/layout.js';
import { type Document, documentOf } from '../sending/document.js';
import { catalogOf } from '../visit.js';
import { feedRequestOf } from './feed-routes.js';

export function pageDocument(page: Html): Document {
  return documentOf('text/html; charset=utf-8', page.toString());
}

export function siteFor(
  { server, viewer }: Catalog,
  { hrefs, byToken, reader }: FeedRequest,
): Site {
  return { title: server.title, hrefs, mayWrite: !byToken, isOwner: viewer === OWNER, reader };
}

export function siteOf(request: Request): Site {
  return siteFor(catalogOf(request), feedRequestOf(request));
}
