import { type Response, Router } from 'express';
import { RequestError } from '../../base/request-error.js';
import { hasLogin } from '../../config/config.js';
import { signInPage } from '../../web/pages/sign-in-page.js';
import { sessionIdOf, setSessionCookie } from '../access/session-cookie.js';
import { addAction } from '../actions/action.js';
import type { RouteContext } from '../route-context.js';
import { sendPage } from '../sending/send-page.js';
import { siteOf } from '../site.js';

export function signInRoutes({ server, login, accounts, sessions }: RouteContext): Router {
  const router = Router();

  async function signOut(response: Response): Promise<void> {
    const id = sessionIdOf(response.req);
    if (id) await sessions.end(id);
  }

  router.get('/login', (request, response) => {
    const site = { ...siteOf(request), here: '/' };
    if (!hasLogin(server)) return response.redirect(site.hrefs.feed(''));
    return sendPage(response, signInPage(site, { values: {} }));
  });

  addAction(router, {
    right: 'anyone',
    form: '/login',
    async run({ request, response, input }) {
      const [name, secret] = [String(input.username ?? '').trim(), String(input.password ?? '')];
      const visitor = await login
        .verify(request, { kind: 'password', name, secret })
        .catch((error: RequestError) => {
          throw error.status === 401
            ? new RequestError(401, 'The name or password is wrong.')
            : error;
        });
      const account = accounts.withId(visitor.viewer.id);
      await signOut(response);
      setSessionCookie(response, account && (await sessions.begin(account)));
    },
    refused: signInPage,
  });

  addAction(router, {
    right: 'anyone',
    form: '/logout',
    async run({ response }) {
      await signOut(response);
      setSessionCookie(response, undefined);
    },
    next: () => '/login',
  });

  return router;
}
