import { createHash } from 'node:crypto';
import { aggregator, client } from '../../support/aggregator.js';
import { mockCatalog } from '../../support/mock-catalog.js';

export const auth = { username: 'ann', password: 'the owner’s password' };
export const OWNERS_TOKEN = 'token-of-the-owner';
export const KIM = { name: 'kim', password: 'kim’s password', tokens: ['token-of-kims-kobo'] };

export const md5 = (text) => createHash('md5').update(text).digest('hex');

export const loggedIn = (app, { name, password }) =>
  client(app.origin, { username: name, password });

/** A crawled server with Kim as a second reader. `catalogs` are mock catalogs' options, by name. */
export async function household(catalogs, rules = {}, more = {}) {
  const upstreams = {};
  const feeds = [];
  for (const [name, { feed, upstream, ...options }] of Object.entries(catalogs)) {
    upstreams[name] = upstream ?? (await mockCatalog(options));
    feeds.push({ name, url: upstreams[name].url, ...feed });
  }
  const settingsWith = (kimsRules) => ({
    server: { auth, tokens: [OWNERS_TOKEN] },
    users: [{ ...KIM, ...kimsRules }],
    feeds,
    ...more,
  });
  const app = await aggregator(settingsWith(rules));
  await app.post('/opds/refresh').expect(200);
  return { app, kim: loggedIn(app, KIM), upstreams, settingsWith };
}

/** Speaks KOReader's sync protocol. */
export function device({ anonymous }, name, secret) {
  const headers = {
    accept: 'application/vnd.koreader.v1+json',
    'x-auth-user': Buffer.from(name).toString('latin1'),
    'x-auth-key': md5(secret),
  };
  return {
    logIn: () => anonymous.get('/kosync/users/auth').set(headers),
    register: () =>
      anonymous.post('/kosync/users/create').send({ username: name, password: md5(secret) }),
    push: (document, percentage, more = {}) =>
      anonymous
        .put('/kosync/syncs/progress')
        .set(headers)
        .send({
          document,
          percentage,
          progress: '/body/p[3]',
          device: 'Kobo',
          device_id: 'K1',
          ...more,
        }),
    pull: (document) =>
      anonymous.get(`/kosync/syncs/progress/${encodeURIComponent(document)}`).set(headers),
  };
}
