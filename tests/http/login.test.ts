import { describe, expect, it } from 'vitest';
import { crawled } from '../support/aggregator.js';

const auth = { username: 'me', password: 'pass:word é' };
const [KOBO, KINDLE] = ['token-of-the-kobo', 'token-of-the-kindle'];
const guarded = (server) => crawled({ server: { auth, tokens: [KOBO, KINDLE], ...server } });
const hrefsIn = (xml) => [...xml.matchAll(/(?:href|template)="([^"]*)"/g)].map(([, href]) => href);

it('asks for a login everywhere but for health and the search description', async () => {
  const { app } = await guarded();
  const [{ href: file }] = (await app.feed('/opds/all')).entries[0].files;
  for (const path of [
    '/',
    '/opds',
    '/opds/all',
    file,
    '/metrics',
    '/api/status',
    '/search.json',
    '/nothing',
  ]) {
    await app.anonymous
      .get(path)
      .expect(401)
      .expect('www-authenticate', /^Basic /);
  }
  await app.anonymous.post('/opds/refresh').expect(401);
  await app.anonymous.get('/opds').auth('me', 'pass').expect(401);
  await app.anonymous.get('/healthz').expect(200);
  await app.anonymous.get('/readyz').expect(200);
  const description = await app.anonymous
    .get('/opds/search/home/opensearch.xml')
    .responseType('blob')
    .expect(200);
  expect(String(description.body)).not.toMatch(/Home|Aggregator/);
});

describe('a device token', () => {
  it('logs in by path, header or query', async () => {
    const { anonymous } = (await guarded()).app;
    await anonymous.get(`/k/${KOBO}/opds`).expect(200);
    await anonymous.get('/metrics').set('authorization', `Bearer ${KOBO}`).expect(200);
    await anonymous.get('/opds').set('x-api-key', KOBO).expect(200);
    await anonymous.get(`/opds?apikey=${KOBO}`).expect(200);
    await anonymous.get('/k/no-such-token-here/opds').expect(401);
  });

  it("is in every link of its reader's pages, and in nobody else's", async () => {
    const { app } = await guarded();
    const hrefs = async (path) => hrefsIn(String(await app.bytes(path)));
    for (const path of [
      '/opds',
      '/opds/all',
      '/opds/source/home/all',
      '/opds/search/opensearch.xml',
    ]) {
      for (const href of await hrefs(`/k/${KOBO}${path}`)) expect(href).toMatch(`/k/${KOBO}/`);
      for (const href of await hrefs(`${path}?apikey=${KINDLE}`))
        expect(href).toMatch(`/k/${KINDLE}/`);
      for (const href of await hrefs(path)) expect(href).toMatch(/^(http:\/\/[^/]+)?\/(opds|book)/);
    }
  });

  it('can only read', async () => {
    const { anonymous } = (await guarded()).app;
    await anonymous.post(`/k/${KOBO}/opds/refresh`).expect(403);
    await anonymous.put('/api/wanted').set('x-api-key', KOBO).send('Title\nEmma').expect(403);
    await anonymous.post(`/k/${KOBO}/solr/books/select`).send('q=book').expect(200);
  });

  it('is revoked by removing it, also for pages in the cache', async () => {
    const { app, feeds } = await guarded();
    await app.anonymous.get(`/k/${KOBO}/opds/all`).expect(200);
    await app.reload({ server: { auth, tokens: [KINDLE] }, feeds });
    await app.anonymous.get(`/k/${KOBO}/opds/all`).expect(401);
    await app.anonymous.get(`/k/${KINDLE}/opds/all`).expect(200);
  });
});

describe('guessing', () => {
  async function guess(app, times, headersOf = () => ({})) {
    for (let turn = 0; turn < times; turn++) {
      await app.anonymous.get('/opds').auth('me', `guess ${turn}`).set(headersOf(turn)).expect(401);
    }
  }

  it('is stopped for a minute after ten, except for a login that has worked from there', async () => {
    const { app } = await guarded();
    await guess(app, 10);
    await app.anonymous.get('/opds').auth('me', 'another').expect(429).expect('retry-after', '60');
    await app.anonymous.get(`/k/${KOBO}/opds`).expect(429);
    await app.get('/opds').expect(200);
    await app.clock.advance(60_000);
    await app.anonymous.get(`/k/${KOBO}/opds`).expect(200);
  });

  it('is not one wrong password sent again and again', async () => {
    const { app } = await guarded();
    for (let turn = 0; turn < 15; turn++) await guess(app, 1);
    await app.anonymous.get(`/k/${KOBO}/opds`).expect(200);
  });

  it.each([
    [false, 429],
    ['loopback', 200],
  ])(
    'is told apart by forwarded address only behind a trusted proxy (%s)',
    async (trust_proxy, status) => {
      const { app } = await guarded({ trust_proxy });
      await guess(app, 10, () => ({ 'x-forwarded-for': '203.0.113.1' }));
      await app.anonymous
        .get(`/k/${KOBO}/opds`)
        .set('x-forwarded-for', '203.0.113.2')
        .expect(status);
    },
  );

  it.each([
    ['203.0.113.1:PORT', '203.0.113.2:1'],
    ['[2001:db8::1]:PORT', '[2001:db9::1]:1'],
    ['203.0.113.1:PORT, 127.0.0.2:PORT', '203.0.113.2, 127.0.0.2:1'],
  ])('ignores the port in a forwarded %s', async (guesser, neighbour) => {
    const { app } = await guarded({ trust_proxy: 'loopback' });
    const from = (turn) => ({ 'x-forwarded-for': guesser.replaceAll('PORT', 5000 + turn) });
    await guess(app, 10, from);
    await app.anonymous.get(`/k/${KOBO}/opds`).set(from(10)).expect(429);
    await app.anonymous.get(`/k/${KOBO}/opds`).set('x-forwarded-for', neighbour).expect(200);
  });

  it('counts an IPv6 network as one address', async () => {
    const { app } = await guarded({ trust_proxy: 'loopback' });
    await guess(app, 10, (turn) => ({ 'x-forwarded-for': `2001:db8::${turn + 1}` }));
    await app.anonymous.get(`/k/${KOBO}/opds`).set('x-forwarded-for', '2001:db8::ff').expect(429);
  });
});

it('refuses a refresh that another site sets off', async () => {
  const { app } = await guarded();
  await app.post('/opds/refresh').set('sec-fetch-site', 'cross-site').expect(403);
  await app.post('/opds/refresh').set('origin', 'https://other.example').expect(403);
  await app.post('/opds/refresh').set('origin', 'null').expect(403);
  await app.post('/opds/refresh').set('origin', app.origin).expect(200);
});

it.each([
  ['Latin-1', Buffer.from('me:pass:word é', 'latin1')],
  ['UTF-8, the accent apart', Buffer.from('me:pass:word é'.normalize('NFD'))],
])('takes a password in %s', async (_, bytes) => {
  const { app } = await guarded();
  const logIn = (sent) =>
    app.anonymous.get('/opds').set('authorization', `Basic ${sent.toString('base64')}`);
  await logIn(bytes).expect(200);
  await logIn(Buffer.from('me:pass:word è', 'latin1')).expect(401);
});
