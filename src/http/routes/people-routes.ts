import { type Request, Router } from 'express';
import { FieldError } from '../../base/field-error.js';
import type { User } from '../../config/config.js';
import type { Html } from '../../web/html.js';
import type { Site } from '../../web/layout.js';
import { peoplePage, personPage } from '../../web/pages/people-page.js';
import type { Form } from '../../web/parts/form.js';
import { allow } from '../access/allow.js';
import { addAction } from '../actions/action.js';
import { type Input, readFormInput } from '../actions/read-input.js';
import type { RouteContext } from '../route-context.js';
import { sendJson, sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { catalogOf } from '../visit.js';

export function peopleRoutes(context: RouteContext): Router {
  const { server, settings, userSettings, devices, countLeft } = context;
  const router = Router();
  const owner = allow('settings');

  async function itemOf({ name, sources, hide, configKey }: User) {
    const books = await countLeft({ sources, hide });
    return { name, sources, hide, books, readOnly: configKey !== undefined };
  }
  const items = () => Promise.all(settings.inForce.server.users.map(itemOf));

  /** With the count of books that the limits in the form leave, if they can be used. */
  async function page(request: Request, site: Site, form: Form): Promise<Html> {
    const asked = request.params.name;
    const name = asked === undefined ? undefined : userSettings.editable(String(asked)).name;
    const view = {
      name,
      sources: settings.inForce.sources,
      total: await countLeft({}),
      needsPassword: name === undefined && !server.authHeader,
    };
    try {
      return personPage(site, form, {
        ...view,
        left: await countLeft(userSettings.limitsIn(userOfForm(form.values))),
      });
    } catch (error) {
      if (!(error instanceof FieldError)) throw error;
      return personPage(site, { ...form, problems: { ...error.problems, ...form.problems } }, view);
    }
  }

  router.get('/api/users', owner, async (_, response) =>
    sendJson(response, { items: await items() }),
  );

  router.get('/people', owner, async (request, response) => {
    const people = await items();
    await sendPage(
      response,
      peoplePage(siteOf(request), people, catalogOf(request).library().size),
    );
  });

  router.get('/add-person', owner, async (request, response) =>
    sendPage(response, await page(request, siteOf(request), { values: { reach: 'all' } })),
  );

  router.get('/people/:name', owner, async (request, response) => {
    const { name, sources, hide } = userSettings.editable(String(request.params.name));
    const values = { name, sources, hide, reach: sources ? 'some' : 'all', was: sources && 'some' };
    await sendPage(response, await page(request, siteOf(request), { values }));
  });

  // It changes nothing, but the form may hold a password, which must stay out of an address.
  for (const path of ['/add-person/count', '/people/:name/count']) {
    router.post(path, owner, async (request, response) => {
      const values = await readFormInput(request, response);
      await sendPage(response, await page(request, siteOf(request), { values }));
    });
  }

  addAction(router, {
    right: 'settings',
    api: 'POST /api/users',
    form: '/add-person',
    fromForm: userOfForm,
    run: async ({ input }) => itemOf(await userSettings.add(input)),
    next: () => '/people',
    refused: (site, form, { request }) => page(request, site, form),
  });

  addAction(router, {
    right: 'settings',
    api: 'PATCH /api/users/:name',
    form: '/people/:name',
    fromForm: userOfForm,
    run: async ({ param, input }) => itemOf(await userSettings.change(param('name'), input)),
    next: () => '/people',
    refused: (site, form, { request }) => page(request, site, form),
  });

  addAction(router, {
    right: 'settings',
    api: 'DELETE /api/users/:name',
    form: '/people/:name/remove',
    async run({ param }) {
      const { id } = await userSettings.remove(param('name'));
      await devices.revoke(devices.of(id));
    },
    next: () => '/people',
  });

  return router;
}

/** Ticking a source and forgetting the choice above it must not show a child everything. */
function userOfForm({ name, password, reach, was, sources = [], hide }: Input): Input {
  const isLimited =
    reach === 'some' || (was !== 'some' && Array.isArray(sources) && sources.length > 0);
  return { name, password: password || undefined, sources: isLimited ? sources : null, hide };
}
