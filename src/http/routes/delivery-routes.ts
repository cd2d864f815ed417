import { Router } from 'express';
import { FieldError } from '../../base/field-error.js';
import { RequestError } from '../../base/request-error.js';
import { conversionCommand } from '../../config/config.js';
import { readConvert, setSmtp, withoutLogin } from '../../settings/delivery-settings.js';
import type { Html } from '../../web/html.js';
import type { Site } from '../../web/layout.js';
import { type DeliveryView, deliveryPage } from '../../web/pages/delivery-page.js';
import { allow } from '../access/allow.js';
import { addAction } from '../actions/action.js';
import type { RouteContext } from '../route-context.js';
import { sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { queryOf } from '../visit.js';

const DONE = new Map([
  ['saved', 'Saved.'],
  ['tested', 'The mail server answered, and took the login. Nothing was sent.'],
]);

/** The owner's settings for mail and conversion. */
export function deliveryRoutes({ settings }: RouteContext): Router {
  const router = Router();
  const saved = (): string => '/delivery?done=saved';

  function page(site: Site, more: Partial<DeliveryView>): Html {
    const { file, inForce } = settings;
    return deliveryPage(site, {
      smtp: { values: { ...(inForce.smtp && withoutLogin(inForce.smtp)) } },
      convert: { values: { ...inForce.convert } },
      isMailOn: inForce.smtp !== undefined,
      inFile: { smtp: file.smtp !== undefined, convert: file.convert.enabled !== undefined },
      ...more,
    });
  }

  router.get('/delivery', allow('settings'), (request, response) =>
    sendPage(
      response,
      page(siteOf(request), { done: DONE.get(queryOf(request).get('done') ?? '') }),
    ),
  );

  addAction(router, {
    right: 'settings',
    api: 'PUT /api/smtp',
    form: '/delivery/smtp',
    fromForm: (fields) => ({ ...fields, url: withScheme(String(fields.url ?? '').trim()) }),
    run: ({ input }) => setSmtp(settings, input),
    next: saved,
    refused(site, form) {
      const url = String(form.values.url ?? '').replace(/[^/]*:.*@/s, '');
      return page(site, { smtp: { ...form, values: { ...form.values, url } } });
    },
  });

  addAction(router, {
    right: 'settings',
    api: 'DELETE /api/smtp',
    form: '/delivery/smtp/remove',
    run: () => setSmtp(settings, undefined),
    next: saved,
  });

  addAction(router, {
    right: 'settings',
    api: 'POST /api/smtp/test',
    form: '/delivery/smtp/test',
    async run() {
      const { smtp } = settings.inForce;
      if (!smtp) throw new RequestError(409, 'No mail server is set.');
      const { testSmtp } = await import('../../delivery/smtp.js');
      await testSmtp(smtp).catch(({ message }: Error) =>
        Promise.reject(new RequestError(422, message)),
      );
    },
    next: () => '/delivery?done=tested',
    refused: (site, { refusal }) => page(site, { failure: refusal }),
  });

  addAction(router, {
    right: 'settings',
    api: 'PUT /api/convert',
    form: '/delivery/convert',
    fromForm: ({ enabled, command }) => ({ enabled: !!enabled, command: command || undefined }),
    async run({ input, catalog }) {
      const convert = readConvert(settings, input);
      const { file } = settings;
      const command = conversionCommand({
        ...file,
        convert: { ...convert, command: file.convert.command ?? convert.command },
      });
      if (command) {
        const { runEbookConvert } = await import('../../delivery/ebook-convert.js');
        await runEbookConvert(command, ['--version'], catalog).catch(() => {
          throw new FieldError(
            { command: 'could not be run. Install Calibre, or give its path' },
            422,
          );
        });
      }
      await settings.change((stored) => ({ ...stored, convert }));
    },
    next: saved,
    refused: (site, convert) => page(site, { convert }),
  });

  return router;
}

/** Port 465 speaks TLS from the start, and the others turn to it. */
function withScheme(server: string): string {
  if (server.includes('://')) return server;
  return `${server.endsWith(':465') ? 'smtps' : 'smtp'}://${server}`;
}
