import type { IncomingMessage } from 'node:http';
import type { ReaderApp } from '../catalog/catalog.js';
import { createHrefs } from '../proxy/links/hrefs.js';
import { may } from '../users/visitor.js';
import type { Site } from '../web/layout.js';
import { A_GUEST } from './access/login.js';
import { readerOf } from './negotiation.js';
import { type Destination, type Visit, visitOf } from './visit.js';

export function siteOf(request: IncomingMessage): Site {
  return siteFor(visitOf(request), readerOf(request));
}

/** Someone who wasn't let in learns nothing, not even the site's title. */
export function siteFor(destination: Destination | Visit | undefined, reader?: ReaderApp): Site {
  const { subPath = '', base = '', path = '/', search = '' } = destination ?? {};
  const visit = destination && 'catalog' in destination ? destination : undefined;
  const visitor = visit ?? A_GUEST;
  return {
    title: visit && visit.by !== 'nothing' ? visit.catalog.server.title : 'Library',
    // A browser stays on the host that it came by, and a refused token would lead it nowhere.
    hrefs: createHrefs(visit ? base.replace(/^https?:\/\/[^/]*/, '') : subPath, 'html'),
    here: path + search,
    visitor,
    isOwner: may(visitor, 'status'),
    reader,
  };
}
