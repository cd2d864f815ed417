import { aggregator, client } from '../support/aggregator.js';

export const OWNER = { username: 'Ann', password: 'the owner’s password' };
export const BROWSER = { accept: 'text/html,application/xhtml+xml,*/*;q=0.8' };

/** A server without a config, whose owner was made with the code. Requests carry the owner's login. */
export async function setUp(settings = {}, options = {}) {
  const app = await aggregator(settings, options);
  await app
    .post('/api/setup')
    .send({ code: app.setupCode, ...OWNER })
    .expect(201);
  return asOwner(app);
}

export function asOwner(app) {
  return {
    ...app,
    ...client(app.origin, OWNER),
    restart: async (next) => asOwner(await app.restart(next)),
  };
}

/** Adds a source and waits for its books. */
export async function addSource(app, feed) {
  const { body } = await app.post('/api/sources').send(feed).expect(201);
  await app.post(`/opds/refresh/${body.slug}`).expect(200);
  return body;
}

/** Signs in by the form. Returns a browser's requests, with its cookie. */
export async function signedIn({ anonymous }, login) {
  const { headers } = await anonymous.post('/login').type('form').send(login).expect(303);
  const [cookie] = headers['set-cookie'][0].split(';');
  return {
    cookie,
    get: (path) => anonymous.get(path).set({ ...BROWSER, cookie }),
    post: (path, fields) =>
      anonymous
        .post(path)
        .set({ ...BROWSER, cookie })
        .type('form')
        .send(fields),
  };
}
