import { Router } from 'express';
import { FieldError } from '../../base/field-error.js';
import { mirrorSize } from '../../catalog/keeping/mirror-size.js';
import type { Source } from '../../config/config.js';
import { maskUrl } from '../../config/url-secrets.js';
import { shownValues } from '../../settings/feed-values.js';
import { listFolders } from '../../settings/folder-roots.js';
import { OWNER } from '../../users/viewer.js';
import type { Html } from '../../web/html.js';
import type { Site } from '../../web/layout.js';
import { addFolderPage, addSourcePage, isFirstRun } from '../../web/pages/add-source-page.js';
import { sourcePage, sourcesPage } from '../../web/pages/sources-page.js';
import type { Form } from '../../web/parts/form.js';
import { allow } from '../access/allow.js';
import { addAction } from '../actions/action.js';
import type { Input } from '../actions/read-input.js';
import type { RouteContext } from '../route-context.js';
import { sendJson, sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { queryOf } from '../visit.js';
import { sourceItem } from './source-item.js';

export function sourceRoutes(context: RouteContext): Router {
  const { server, settings, sourceSettings, status, catalogFor, files } = context;
  const router = Router();
  const owner = allow('settings');
  const itemOf = (source: Source) => sourceItem(source, sourceSettings.storedOf(source));
  const afterAdding = ({ slug }: { slug: string }, back: string): string =>
    isFirstRun(back) ? `/connect?first=true&added=${slug}` : `/status?added=${slug}`;

  async function folderPage(site: Site, form: Form): Promise<Html> {
    try {
      return addFolderPage(
        site,
        form,
        await listFolders(String(form.values.path ?? ''), server.folderRoots),
      );
    } catch (error) {
      if (!(error instanceof FieldError)) throw error;
      const roots = await listFolders(undefined, server.folderRoots);
      return addFolderPage(site, { problems: error.problems, ...form }, roots);
    }
  }

  async function editPage(site: Site, slug: string, typed?: Form): Promise<Html> {
    const { values, isDemo } = sourceSettings.editable(slug);
    const source = sourceSettings.get(slug);
    const catalog = catalogFor(OWNER);
    const view = {
      mirror: catalog && (await mirrorSize(catalog, files.folder, catalog.sources.get(slug))),
      isNew: false,
      isFolder: !!source.path,
      hasLogin: !!source.auth,
      isFixed: isDemo,
    };
    return sourcePage(site, typed ?? { values: shownValues(values) }, source, view);
  }

  router.get('/api/sources', owner, (_, response) =>
    sendJson(response, { items: settings.inForce.sources.map(itemOf) }),
  );

  router.get('/sources', owner, (request, response) => {
    const reports = status().sources;
    const rows = settings.inForce.sources.flatMap(({ id, slug, path, url, configKey }) => {
      const report = reports.find((one) => one.slug === slug);
      const position =
        id === undefined ? undefined : settings.stored.feeds.findIndex((feed) => feed.id === id);
      return report ? { report, location: configKey ?? path ?? maskUrl(url), position } : [];
    });
    return sendPage(response, sourcesPage(siteOf(request), rows));
  });

  router.get('/sources/:slug', owner, async (request, response) =>
    sendPage(response, await editPage(siteOf(request), String(request.params.slug))),
  );

  router.get('/add-source', owner, (request, response) =>
    sendPage(response, addSourcePage(siteOf(request), { values: {} })),
  );

  router.get('/add-source/folder', owner, async (request, response) => {
    const values = { path: queryOf(request).get('path') ?? '' };
    await sendPage(response, await folderPage(siteOf(request), { values }));
  });

  addAction(router, {
    right: 'settings',
    api: 'POST /api/sources',
    form: '/add-source',
    fromForm: (fields) =>
      feedOfForm({ ...fields, name: String(fields.name ?? '').trim() || undefined }),
    run: async ({ input, isForm }) =>
      itemOf(await sourceSettings.add(input, isForm && !input.name)),
    next: afterAdding,
    refused: (site, form) =>
      'path' in form.values ? folderPage(site, form) : addSourcePage(site, withoutLogin(form)),
  });

  addAction(router, {
    right: 'settings',
    form: '/add-source/demo',
    run: async () => sourceSettings.addDemo(),
    next: afterAdding,
  });

  addAction(router, {
    right: 'settings',
    api: 'PATCH /api/sources/:slug',
    form: '/sources/:slug',
    fromForm: feedOfForm,
    run: async ({ param, input }) => itemOf(await sourceSettings.change(param('slug'), input)),
    next: () => '/sources',
    refused: (site, form, { param }) => editPage(site, param('slug'), withoutLogin(form)),
  });

  addAction(router, {
    right: 'settings',
    form: '/sources/:slug/move',
    run: ({ param, input }) =>
      sourceSettings.change(param('slug'), { position: Number(input.position) }),
  });

  addAction(router, {
    right: 'settings',
    api: 'DELETE /api/sources/:slug',
    form: '/sources/:slug/remove',
    run: ({ param }) => sourceSettings.remove(param('slug')),
    next: () => '/sources',
  });

  return router;
}

/** Empty login fields leave a stored login as it is, since the form can't show it. */
function feedOfForm(fields: Input): Input {
  const {
    'auth.username': username,
    'auth.password': password,
    forgetLogin,
    untried,
    ...values
  } = fields;
  const login = username ? { username, password: password ?? '' } : password && { password };
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return {
    ...Object.fromEntries(given),
    auth: login || (forgetLogin ? null : undefined),
    untried: !!untried,
  };
}

/** A login that was pasted within the address isn't sent back either. */
function withoutLogin(form: Form): Form {
  const url = String(form.values.url ?? '').replace(/^([a-z]+:\/\/)?[^/]*@/i, '$1');
  return { ...form, values: { ...form.values, url } };
}
