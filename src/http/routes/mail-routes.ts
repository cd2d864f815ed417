import { Router } from 'express';
import { z } from 'zod';
import { readFields } from '../../base/field-error.js';
import { RequestError } from '../../base/request-error.js';
import { senderOf } from '../../config/config.js';
import { jobsOf } from '../../store/job.js';
import { sentPage } from '../../web/pages/sent-page.js';
import { allow } from '../access/allow.js';
import { addAction } from '../actions/action.js';
import type { RouteContext } from '../route-context.js';
import { sendJson, sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { catalogOf } from '../visit.js';

const SEND = z.strictObject({ book: z.string() });

/** Sending a book to one's device, and seeing what became of it. */
export function mailRoutes({ settings, devices, delivery, store }: RouteContext): Router {
  const router = Router();

  router.get('/api/jobs', allow('lists'), async (request, response) =>
    sendJson(response, { items: await jobsOf(store, catalogOf(request).viewer.id) }),
  );

  router.get('/devices/:id/sent', allow('account'), async (request, response) => {
    const { viewer, clock } = catalogOf(request);
    const device = devices.get(viewer.id, String(request.params.id));
    const jobs = (await delivery?.mailer.jobsOf(device)) ?? [];
    const sender = senderOf(settings.inForce);
    await sendPage(response, sentPage(siteOf(request), { device, jobs, sender, now: clock.now() }));
  });

  addAction(router, {
    right: 'account',
    api: 'POST /api/devices/:id/send',
    status: 202,
    form: '/devices/:id/send',
    async run({ catalog, param, input }) {
      const device = devices.get(catalog.viewer.id, param('id'));
      const key = readFields(SEND, input).book;
      if (!device.email) throw new RequestError(409, 'This device has no e-mail address.');
      if (!delivery || !settings.inForce.smtp) {
        throw new RequestError(
          409,
          'No mail server is set. The owner can set one under Settings, or as smtp.url.',
        );
      }
      return { ...(await delivery.mailer.send(catalog, key, device)), device: device.id };
    },
    next: ({ device }) => `/devices/${device}/sent`,
  });

  return router;
}
