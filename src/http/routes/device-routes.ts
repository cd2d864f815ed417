import { type Request, Router } from 'express';
import { z } from 'zod';
import { FieldError, readFields } from '../../base/field-error.js';
import { typedName } from '../../base/typed-name.js';
import type { Catalog } from '../../catalog/catalog.js';
import { senderOf } from '../../config/config.js';
import {
  DEVICE_FORMATS,
  DEVICE_KINDS,
  type Device,
  type DeviceKind,
  type DeviceSettings,
} from '../../users/device.js';
import { may } from '../../users/visitor.js';
import type { Html } from '../../web/html.js';
import type { Site } from '../../web/layout.js';
import { connectPage } from '../../web/pages/connect-page.js';
import { addressesOf, devicePage, KINDS, type SeenDevice } from '../../web/pages/device-page.js';
import type { Form } from '../../web/parts/form.js';
import { allow } from '../access/allow.js';
import { addAction } from '../actions/action.js';
import type { Input } from '../actions/read-input.js';
import { connectionOf } from '../connection.js';
import type { RouteContext } from '../route-context.js';
import { sendJson, sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { catalogOf, queryOf, visitOf } from '../visit.js';
import { addedSource } from './web-status-routes.js';

/** Null unsets it. */
const unsettable = <T>(schema: z.ZodType<T>) =>
  schema
    .nullable()
    .transform((value) => value ?? undefined)
    .optional();

const FIELDS = z.strictObject({
  name: typedName,
  kind: unsettable(z.enum(DEVICE_KINDS)),
  format: unsettable(z.enum(DEVICE_FORMATS)),
  email: unsettable(z.string().trim().max(254).pipe(z.email('must be one e-mail address'))),
  shelves: unsettable(z.array(z.string().max(100)).max(200)),
});

export function deviceRoutes(context: RouteContext): Router {
  const { server, devices } = context;
  const router = Router();
  const readerOf = (request: Request): string => visitOf(request).viewer.id;
  const seen = async (device: Device): Promise<SeenDevice> => ({
    ...device,
    lastSeen: await devices.lastSeen(device),
  });

  async function itemOf(request: Request, device: Device) {
    const { reader: _, createdAt: __, lastSeen, ...settings } = await seen(device);
    const { opds, kobo } = addressesOf(connectionOf(request, server).root, device);
    return {
      ...settings,
      opds,
      kobo,
      lastSeen: lastSeen ? new Date(lastSeen).toISOString() : null,
    };
  }

  async function connect(request: Request, site: Site, form: Form): Promise<Html> {
    const visit = visitOf(request);
    const own = may(visit, 'account') ? devices.of(visit.viewer.id) : [];
    return connectPage(site, form, {
      ...connectionOf(request, server),
      devices: await Promise.all(own.map(seen)),
      syncsByPassword: context.accounts.withId(visit.viewer.id)?.password !== undefined,
      now: visit.catalog.clock.now(),
      added: addedSource(context, request),
    });
  }

  async function page(request: Request, site: Site, typed?: Form): Promise<Html> {
    const device = await seen(devices.get(readerOf(request), String(request.params.id)));
    return devicePage(site, typed ?? { values: { ...device } }, {
      ...connectionOf(request, server),
      device,
      shelves: catalogOf(request).shelves.all,
      now: catalogOf(request).clock.now(),
      sender: senderOf(context.settings.inForce),
      isSaved: queryOf(request).has('saved'),
    });
  }

  router.get('/connect', async (request, response) =>
    sendPage(response, await connect(request, siteOf(request), { values: { kind: 'koreader' } })),
  );

  router.get('/devices/:id', allow('account'), async (request, response) =>
    sendPage(response, await page(request, siteOf(request))),
  );

  router.get('/api/devices', allow('account'), async (request, response) => {
    const items = devices.of(readerOf(request)).map((device) => itemOf(request, device));
    await sendJson(response, { items: await Promise.all(items) });
  });

  addAction(router, {
    right: 'account',
    api: 'POST /api/devices',
    form: '/devices',
    fromForm: ({ kind, name }) => ({
      kind,
      name: String(name ?? '').trim() || KINDS[kind as DeviceKind]?.name,
    }),
    async run({ request, catalog, input }) {
      const settings = readFields(FIELDS, input);
      checkShelves(catalog, settings);
      return itemOf(request, await devices.add(readerOf(request), settings));
    },
    next: ({ id }) => `/devices/${id}`,
    refused: (site, form, { request }) => connect(request, site, form),
  });

  addAction(router, {
    right: 'account',
    api: 'PATCH /api/devices/:id',
    form: '/devices/:id',
    fromForm: emptyAsNull,
    async run({ request, catalog, param, input }) {
      const settings = readFields(FIELDS.partial(), input);
      checkShelves(catalog, settings);
      return itemOf(request, await devices.change(readerOf(request), param('id'), settings));
    },
    next: ({ id }) => `/devices/${id}?saved=true`,
    refused: (site, form, { request }) => page(request, site, form),
  });

  addAction(router, {
    right: 'account',
    api: 'DELETE /api/devices/:id',
    form: '/devices/:id/revoke',
    run: ({ request, param }) => devices.revoke([devices.get(readerOf(request), param('id'))]),
    next: () => '/connect',
  });

  return router;
}

function checkShelves(catalog: Catalog, { shelves = [] }: Partial<DeviceSettings>): void {
  const unknown = shelves.find((id) => !catalog.shelves.find(id));
  if (unknown === undefined) return;
  throw new FieldError({ shelves: `names “${unknown}”, which is not the id of a shelf of yours` });
}

/** A list of checkboxes is empty when none is ticked. */
function emptyAsNull({ name, ...others }: Input): Input {
  return {
    name,
    ...Object.fromEntries(
      Object.entries(others).map(([key, value]) => [key, String(value) ? value : null]),
    ),
  };
}
