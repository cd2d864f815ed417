import { type Request, Router } from 'express';
import { z } from 'zod';
import { readFields } from '../../base/field-error.js';
import type { Catalog } from '../../catalog/catalog.js';
import {
  createShelf,
  deleteShelf,
  setStatus,
  shelve,
  statusOf,
  unshelve,
} from '../../catalog/shelving.js';
import { NEW_SHELF, SHELF_CHANGES, type Shelf, STATUSES } from '../../shelves/shelf.js';
import { may } from '../../users/visitor.js';
import { type ShelfSettingsView, shelfSettingsPage } from '../../web/pages/shelf-settings-page.js';
import { newShelfPage, shelvePage } from '../../web/pages/shelves-page.js';
import { shelfControls } from '../../web/parts/shelf-controls.js';
import { addAction } from '../actions/action.js';
import type { Input } from '../actions/read-input.js';
import { connectionOf } from '../connection.js';
import type { RouteContext } from '../route-context.js';
import { sendJson, sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { catalogOf, visitOf } from '../visit.js';

const WITH_FIRST_BOOK = NEW_SHELF.extend({ book: z.string().optional() });
const NEW_STATUS = z.strictObject({ status: z.enum(STATUSES) });

export function shelfRoutes({ server }: RouteContext): Router {
  const router = Router();
  const right = 'shelves';

  function settingsView(request: Request): ShelfSettingsView {
    const { shelves } = catalogOf(request);
    const shelf = shelves.get(String(request.params.id));
    const { root, ownRoot } = connectionOf(request, server);
    return {
      shelf,
      address: `${ownRoot}/opds/shelves/${shelf.id}`,
      needsLogin: ownRoot === root && visitOf(request).by !== 'open',
      mayChange: shelves.isOwn(shelf) && may(visitOf(request), right),
      canShare: shelves.canShare,
      hasBooks: shelves.shelved(shelf).size > 0,
    };
  }

  router.get('/api/shelves', async (request, response) => {
    const catalog = catalogOf(request);
    await catalog.untilLoaded();
    const items = catalog.shelves.all.map((shelf) => itemOf(catalog, shelf));
    await sendJson(response, { items });
  });

  router.get('/shelves/:id/settings', (request, response) =>
    sendPage(response, shelfSettingsPage(siteOf(request), settingsView(request))),
  );

  addAction(router, {
    ...{ right, api: 'POST /api/shelves', form: '/shelves', fromForm },
    async run({ catalog, input }) {
      const { book, ...settings } = readFields(WITH_FIRST_BOOK, input);
      return itemOf(catalog, await createShelf(catalog, settings, book));
    },
    // From a book's page, the new shelf shows there.
    next: ({ id }, back) => (/^\/(book|shelve)\//.test(back) ? back : `/shelves/${id}`),
    refused: (site, form, { catalog }) => newShelfPage(site, form, catalog.shelves.canShare),
  });

  addAction(router, {
    ...{ right, api: 'PATCH /api/shelves/:id', form: '/shelves/:id', fromForm },
    async run({ catalog, param, input }) {
      const changes = readFields(SHELF_CHANGES, input);
      await catalog.untilLoaded();
      return itemOf(catalog, await catalog.shelves.change(param('id'), changes));
    },
    next: ({ id }) => `/shelves/${id}`,
    refused: (site, form, { request }) => shelfSettingsPage(site, settingsView(request), form),
  });

  addAction(router, {
    ...{ right, api: 'DELETE /api/shelves/:id', form: '/shelves/:id/delete' },
    run: ({ catalog, param }) => deleteShelf(catalog, param('id')),
    next: () => '/shelves',
  });

  addAction(router, {
    ...{ right, api: 'PUT /api/shelves/:id/books/:key', form: '/shelves/:id/books/:key' },
    run: ({ catalog, param }) => shelve(catalog, param('id'), param('key')),
  });

  addAction(router, {
    ...{ right, api: 'DELETE /api/shelves/:id/books/:key', form: '/shelves/:id/books/:key/remove' },
    async run({ catalog, param, isForm }) {
      await unshelve(catalog, param('id'), param('key'));
      return isForm ? onwards(catalog, param('key'), `/shelves/${param('id')}`) : undefined;
    },
    next: (path, back) => (back.startsWith('/book/') && path) || back,
  });

  router.get('/shelve/:key', async (request, response) => {
    const [catalog, site, { key }] = [catalogOf(request), siteOf(request), request.params];
    const book = await catalog.books.find(key);
    if (book) return response.redirect(303, site.hrefs.feed(`/book/${book.id}`));
    const title = await catalog.books.titleOf(key);
    return sendPage(response, shelvePage(site, title, shelfControls(site, catalog, key)));
  });

  router.get('/api/books/:key/status', async (request, response) => {
    const status = await statusOf(catalogOf(request), request.params.key);
    await sendJson(response, { status });
  });

  addAction(router, {
    ...{ right, api: 'PUT /api/books/:key/status', form: '/book/:key/status' },
    async run({ catalog, param, input, isForm }) {
      const { status } = readFields(NEW_STATUS, input);
      await setStatus(catalog, param('key'), status);
      return {
        status,
        path: isForm ? await onwards(catalog, param('key'), '/shelves') : undefined,
      };
    },
    next: ({ path }, back) => (back.startsWith('/book/') && path) || back,
  });

  return router;
}

/** A find leaves the library with its last mark, and then there is no page to go back to. */
async function onwards({ books }: Catalog, key: string, path: string): Promise<string | undefined> {
  return (await books.find(key)) ? undefined : path;
}

function fromForm(fields: Input): Input {
  return { ...fields, shared: fields.shared === 'true' };
}

interface Item extends Omit<Shelf, 'reader'> {
  readonly count: number;
  readonly sharedBy?: string;
}

/** Another reader's query may name what this one isn't to know of. */
function itemOf({ shelves }: Catalog, shelf: Shelf): Item {
  const { id, name, shared } = shelf;
  const query = shelves.isOwn(shelf) ? shelf.query : undefined;
  return {
    id,
    name,
    query,
    shared,
    sharedBy: shelves.sharedBy(shelf),
    count: shelves.count(shelf),
  };
}
