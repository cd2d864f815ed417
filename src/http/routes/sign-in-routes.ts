import { type Response, Router } from 'express';
import { z } from 'zod';
import { FieldError, readFields } from '../../base/field-error.js';
import { RequestError } from '../../base/request-error.js';
import { hasLogin } from '../../config/config.js';
import { newPassword } from '../../settings/login-fields.js';
import { accountsOf } from '../../users/accounts.js';
import type { Html } from '../../web/html.js';
import type { Site } from '../../web/layout.js';
import { accountPage } from '../../web/pages/account-page.js';
import { signInPage } from '../../web/pages/sign-in-page.js';
import type { Form } from '../../web/parts/form.js';
import { allow } from '../access/allow.js';
import { sessionIdOf, setSessionCookie } from '../access/session-cookie.js';
import { addAction } from '../actions/action.js';
import type { RouteContext } from '../route-context.js';
import { sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';
import { queryOf, visitOf } from '../visit.js';

const NEW_PASSWORD = z.strictObject({ current: z.string().default(''), password: newPassword });

export function signInRoutes(context: RouteContext): Router {
  const { server, login, accounts, settings, userSettings } = context;
  const router = Router();

  /** Throws `refusal` in place of the 401 that asks a program for a Basic login. */
  const verify = (response: Response, name: string, secret: string, refusal: Error) =>
    login.verify(response.req, { kind: 'password', name, secret }).catch((error: RequestError) => {
      throw error.status === 401 ? refusal : error;
    });

  function account(site: Site, form: Form, isSaved = false): Html {
    const { id } = site.visitor.viewer;
    const isInFile = accountsOf(settings.file.server).some((one) => one.id === id);
    return accountPage(site, form, {
      isInFile,
      isSaved,
      hasPassword: !!accounts.withId(id)?.passwordHash,
    });
  }

  router.get('/login', (request, response) => {
    const site = { ...siteOf(request), here: '/' };
    if (!hasLogin(server)) return response.redirect(site.hrefs.feed(''));
    return sendPage(response, signInPage(site, { values: {} }));
  });

  router.get('/account', allow('account'), (request, response) =>
    sendPage(response, account(siteOf(request), { values: {} }, queryOf(request).has('saved'))),
  );

  addAction(router, {
    right: 'anyone',
    form: '/login',
    async run({ response, input }) {
      const [name, secret] = [String(input.username ?? '').trim(), String(input.password ?? '')];
      const { viewer } = await verify(
        response,
        name,
        secret,
        new RequestError(401, 'The name or password is wrong.'),
      );
      await signIn(context, response, viewer.id);
    },
    refused: signInPage,
  });

  addAction(router, {
    right: 'anyone',
    form: '/logout',
    run: ({ response }) => signIn(context, response, undefined),
    next: () => '/login',
  });

  addAction(router, {
    right: 'account',
    api: 'PUT /api/password',
    form: '/account/password',
    async run({ request, response, input }) {
      const { viewer, hasSession } = visitOf(request);
      const { current, password } = readFields(NEW_PASSWORD, input);
      // Whoever finds a browser that is signed in must not be able to take the account.
      if (accounts.withId(viewer.id)?.passwordHash) {
        await verify(
          response,
          viewer.name,
          current,
          new FieldError({ current: 'is not your password' }, 403),
        );
      }
      await userSettings.setPassword(viewer.id, password);
      if (hasSession) await signIn(context, response, viewer.id);
    },
    next: () => '/account?saved=true',
    refused: (site, form) => account(site, form),
  });

  return router;
}

/** Ends this browser's session, and begins one for the reader of this id, if one is given. */
export async function signIn(
  { sessions, settings }: RouteContext,
  response: Response,
  id: string | undefined,
): Promise<void> {
  const old = sessionIdOf(response.req);
  if (old) await sessions.end(old);
  // The request may just have changed the password.
  const account = accountsOf(settings.inForce.server).find((one) => one.id === id);
  setSessionCookie(response, account && (await sessions.begin(account)));
}
