import { type Request, Router } from 'express';
import type { Book } from '../../aggregate/library/library.js';
import { FieldError } from '../../base/field-error.js';
import { RequestError } from '../../base/request-error.js';
import type { Catalog } from '../../catalog/catalog.js';
import { changeOf } from '../../catalog/correcting/change-of.js';
import { readCorrection } from '../../catalog/correcting/correction-body.js';
import { type CorrectionItem, itemOf } from '../../catalog/correcting/correction-item.js';
import { changedFields, editFormOf } from '../../catalog/correcting/edit-form.js';
import { sourceCopiesOf } from '../../catalog/correcting/source-copies.js';
import { type Page, pageOf, readWindow } from '../../pagination/window.js';
import type { Html } from '../../web/html.js';
import type { Site } from '../../web/layout.js';
import { correctBookPage } from '../../web/pages/correct-book-page.js';
import { correctionsPage, renamePage } from '../../web/pages/corrections-page.js';
import { duplicatesPage } from '../../web/pages/duplicates-page.js';
import type { Form } from '../../web/parts/form.js';
import { allow } from '../access/allow.js';
import { addAction, type Call } from '../actions/action.js';
import type { Input } from '../actions/read-input.js';
import type { RouteContext } from '../route-context.js';
import { sendJson, sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { catalogOf, queryOf } from '../visit.js';

const PAGE_SIZE = 25;
const BOOKS_TO_JOIN = 8;
/** Of a title, for the search that the page starts with. */
const MOST_WORDS = 8;

export function correctionRoutes({ corrections }: RouteContext): Router {
  const router = Router();
  const items = async (catalog: Catalog): Promise<CorrectionItem[]> =>
    (await corrections.list()).map((correction) => itemOf(catalog, correction));
  const page = (
    path: string,
    view: (site: Site, catalog: Catalog, request: Request) => Promise<Html>,
  ) =>
    router.get(path, allow('settings'), async (request, response) =>
      sendPage(response, await view(siteOf(request), catalogOf(request), request)),
    );

  router.get('/api/corrections', allow('settings'), async (request, response) =>
    sendJson(response, { items: await items(catalogOf(request)) }),
  );
  page('/corrections', async (site, catalog, request) =>
    correctionsPage(site, paged(await items(catalog), request), namesIn(catalog)),
  );
  page('/corrections/rename', async (site, _, request) =>
    renamePage(site, { values: Object.fromEntries(queryOf(request)) }),
  );
  page('/corrections/duplicates', async (site, catalog, request) => {
    await catalog.untilLoaded();
    return duplicatesPage(site, paged(await corrections.duplicates(), request), namesIn(catalog));
  });
  page('/book/:id/correct', async (site, catalog, request) => {
    const book = await catalog.books.get(String(request.params.id));
    const form = { values: await editFormOf(catalog, book) };
    return bookPage(site, catalog, book, form, queryOf(request).get('q'));
  });

  addAction(router, {
    right: 'settings',
    api: 'POST /api/corrections',
    form: '/corrections',
    fromForm: ({ first, second, ...fields }) =>
      first ? { ...fields, books: [first, second] } : fields,
    async run(call) {
      const input = call.isForm ? await formsBody(call) : call.input;
      if (!input) return undefined;
      const { change, books } = await changeOf(call.catalog, readCorrection(input));
      return itemOf(
        call.catalog,
        await corrections.add(
          change,
          books.map(({ title }) => title),
        ),
      );
    },
    async refused(site, form, { catalog, input }) {
      if (input.kind === 'rename') return renamePage(site, form);
      if (input.kind !== 'edit') throw new RequestError(409, form.refusal ?? '');
      return bookPage(site, catalog, await catalog.books.get(String(input.book)), form);
    },
  });
  addAction(router, {
    right: 'settings',
    api: 'DELETE /api/corrections/:id',
    form: '/corrections/:id/undo',
    async run({ param, isForm }) {
      // A second tap on a slow screen has the wanted result too.
      if ((await corrections.undo(param('id'))) || isForm) return;
      throw new RequestError(404, 'There is no such correction.');
    },
  });
  return router;
}

/** Undefined for an edit that changes nothing. */
async function formsBody({ catalog, input }: Call): Promise<Input | undefined> {
  if (input.kind === 'rename') await requireName(catalog, input);
  if (input.kind !== 'edit') return input;
  const book = await catalog.books.get(String(input.book));
  const fields = changedFields(input, await editFormOf(catalog, book));
  return Object.keys(fields).length > 0 ? { kind: 'edit', book: book.id, fields } : undefined;
}

/** A program may rename what has yet to arrive. A person has more likely mistyped the name. */
async function requireName(catalog: Catalog, input: Input): Promise<void> {
  const { change } = await changeOf(catalog, readCorrection(input));
  if (change.kind !== 'rename' || catalog.library().values(change.field).has(change.from)) return;
  throw new FieldError({ from: `is no ${change.field} in the library` });
}

async function bookPage(
  site: Site,
  catalog: Catalog,
  book: Book,
  form: Form,
  asked?: string | null,
): Promise<Html> {
  const query =
    asked ?? (book.title.match(/[\p{L}\p{M}\p{N}'’]+/gu) ?? []).slice(0, MOST_WORDS).join(' ');
  const request = { query, matching: 'forgiving', offset: 0, limit: BOOKS_TO_JOIN + 1 } as const;
  const hits = query.trim() ? catalog.library().find(request).hits : [];
  const others = hits.flatMap((hit) => (hit.book && hit.book.id !== book.id ? hit.book : []));
  const copies = await sourceCopiesOf(catalog, book);
  return correctBookPage(site, { book, copies, query, others, nameOf: namesIn(catalog) }, form);
}

/** After the last item of the last page has gone, the page before it. */
function paged<T>(all: readonly T[], request: Request): Page<T> {
  const { offset, limit } = readWindow(queryOf(request), PAGE_SIZE);
  const last = Math.max(0, Math.ceil(all.length / limit) - 1) * limit;
  return pageOf(all, { offset: Math.min(offset, last), limit });
}

function namesIn({ sources }: Catalog): (slug: string) => string {
  return (slug) => sources.nameOf(slug);
}
