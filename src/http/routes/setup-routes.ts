import { type Request, type Response, Router } from 'express';
import { z } from 'zod';
import { FieldError, readFields } from '../../base/field-error.js';
import { digest } from '../../base/hash.js';
import { RequestError } from '../../base/request-error.js';
import { newPassword, personsName } from '../../settings/login-fields.js';
import { OWNER } from '../../users/viewer.js';
import { setupPage } from '../../web/pages/setup-page.js';
import { addAction } from '../actions/action.js';
import type { RouteContext } from '../route-context.js';
import { sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { queryOf } from '../visit.js';
import { signIn } from './sign-in-routes.js';

const FIELDS = z.strictObject({ code: z.string(), username: personsName, password: newPassword });

export function setupRoutes(context: RouteContext): Router {
  const { server, settings, setup, login } = context;
  const router = Router();
  const isReset = server.auth !== undefined;
  const wrongCode = isReset
    ? 'is not valid, as the library has its owner. Sign in, or get a new code from opds-aggregator reset-owner'
    : 'is not the one that the server printed when it started';

  async function isRight(request: Request, code: string): Promise<boolean> {
    return (
      (await login.guess(request, digest(code), () => setup.accepts(code) || undefined)) ?? false
    );
  }

  async function sendForm(request: Request, response: Response): Promise<void> {
    const site = siteOf(request);
    const code = queryOf(request).get('code') ?? '';
    const hasCode = code !== '' && (await isRight(request, code));
    // The address of the first start is often opened again.
    if (isReset && !hasCode && !code.includes('-')) return response.redirect(site.hrefs.feed(''));
    const values = { code, username: hasCode ? server.auth?.username : '' };
    const problems = code && !hasCode ? { code: wrongCode } : undefined;
    await sendPage(
      response.status(problems ? 403 : 200),
      setupPage({ ...site, here: '/' }, { values, problems }, { isReset, hasCode }),
    );
  }

  router.get('/setup', sendForm);
  router.get('/', (request, response, next) =>
    isReset || settings.inForce.sources.length > 0 || server.users.length > 0
      ? next()
      : sendForm(request, response),
  );

  addAction(router, {
    right: 'anyone',
    api: 'POST /api/setup',
    form: '/setup',
    async run({ request, response, input, isForm }) {
      if (settings.file.server.auth)
        throw new RequestError(409, 'The owner is set in the config file.');
      if (!(await isRight(request, String(input.code ?? ''))))
        throw new FieldError({ code: wrongCode }, 403);
      const { code, username, password } = readFields(FIELDS, input);
      await setup.makeOwner(code, username, password);
      if (isForm) await signIn(context, response, OWNER.id);
      return { username };
    },
    next() {
      if (isReset) return '/';
      return settings.inForce.sources.length > 0 ? '/connect?first=true' : '/add-source?first=true';
    },
    refused: (site, form) =>
      setupPage(site, form, {
        isReset,
        hasCode: form.problems !== undefined && !form.problems.code,
      }),
  });

  return router;
}
