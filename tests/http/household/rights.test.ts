import { expect, it, vi } from 'vitest';
import { client, crawled } from '../../support/aggregator.js';
import { spec } from '../../support/openapi.js';
import { CHANGING_ROUTES, callRoute, OTHER_PROTOCOLS, routesOf } from './changing-routes.js';
import { household, OWNERS_TOKEN } from './household.js';

const expressApps = vi.hoisted(() => []);
vi.mock('../../../src/http/express-app.js', async (original) => {
  const { createExpressApp } = await original();
  return {
    createExpressApp: (context) => expressApps[expressApps.push(createExpressApp(context)) - 1],
  };
});

const ROWS = Object.entries(CHANGING_ROUTES).flatMap(([who, routes]) =>
  routes.map((route) => ({ route, allowed: who.split(' ') })),
);

/** These check a secret of their own, which an empty body lacks. */
const HAS_OWN_SECRET = /\/(login|setup)$/;

it('has every changing route in its table, and every JSON route in openapi.yaml', async () => {
  await crawled();
  const registered = routesOf(expressApps.at(-1).router).filter(
    (route) => !OTHER_PROTOCOLS.test(route),
  );
  const changing = registered.filter((route) => !route.startsWith('GET '));
  expect(ROWS.map(({ route }) => route).sort()).toEqual([...new Set(changing)].sort());

  const unnamed = (route) => route.replace(/:\w+|\{\w+\}/g, '*');
  const documented = Object.entries(spec.paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => unnamed(`${method.toUpperCase()} ${path}`)),
  );
  const json = registered.filter((route) => route.includes(' /api/')).map(unnamed);
  expect(json.filter((route) => !documented.includes(route))).toEqual([]);
});

it('lets each kind of visitor change only what is theirs to change', async () => {
  const { app, kim } = await household({ Home: {} });
  const open = (await crawled()).app;
  // The owner's, so that only the way of logging in can be the reason for a refusal.
  const { token } = (await app.post('/api/devices').send({ name: 'Kobo' })).body;
  const guest = client(app.origin);
  const visitors = {
    guest: (route) => callRoute(guest, route),
    token: (route) => callRoute(guest, route, `/k/${OWNERS_TOKEN}`),
    device: (route) => callRoute(guest, route, `/k/${token}`),
    reader: (route) => callRoute(kim, route),
    owner: (route) => callRoute(app, route),
    open: (route) => callRoute(open, route),
  };
  for (const { route, allowed } of ROWS.filter(({ route }) => !HAS_OWN_SECRET.test(route))) {
    const admitted = [];
    for (const [who, call] of Object.entries(visitors)) {
      const { status, text } = await call(route);
      expect(status, `${who}: ${route}: ${text}`).toBeLessThan(500);
      if (status !== 401 && status !== 403) admitted.push(who);
    }
    expect(admitted, route).toEqual(allowed);
  }
});

it.each([
  { 'sec-fetch-site': 'cross-site' },
  { 'sec-fetch-site': 'same-site' },
  { origin: 'https://other.example' },
  { origin: 'null' },
  { referer: 'https://other.example/page' },
])('lets no other site set off a change: %j', async (headers) => {
  const { app } = await household({});
  for (const { route } of ROWS) {
    const { status, text } = await callRoute(app, route).set(headers);
    expect([status, text], route).toEqual([403, expect.stringContaining('other sites')]);
  }
});

it('gives a guest an empty library, also on the routes that need no login', async () => {
  const { app } = await household({ Zqhome: {} });
  for (const path of [
    '/login',
    '/opds/search/opensearch.xml',
    '/opds/cover/zqhome/forged',
    '/assets/none.css',
  ]) {
    const { text, body } = await app.anonymous
      .get(path)
      .set('accept', 'text/html')
      .responseType('blob');
    expect(text ?? String(body), path).not.toMatch(/Zqhome|OPDS Aggregator|\/status|\/sources/);
  }
});
