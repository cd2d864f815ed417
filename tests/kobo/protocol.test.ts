import { expect, it } from 'vitest';
import { openStore } from '../../src/store/open-store.js';
import { auth, household, OWNERS_TOKEN } from '../http/household/household.js';
import { reader } from '../shelves/reader.js';
import { crawled } from '../support/aggregator.js';
import { addKobo } from './add-kobo.js';

it('points every address at itself, with the port that a Kobo leaves out', async () => {
  const { app } = await household({});
  const kobo = await addKobo(app);
  const { json, headers } = await kobo.ask('GET', `${kobo.endpoint}/v1/initialization`);
  const { reading_services_host, use_one_store: _, ...others } = json.Resources;
  expect([headers['x-kobo-apitoken'], reading_services_host]).toEqual(['e30=', app.origin]);
  expect(Object.values(others).filter((url) => !url.startsWith(kobo.endpoint))).toEqual([]);

  const discovered = await kobo.ask('GET', `${others.oauth_host}/.well-known/openid-configuration`);
  expect((await kobo.ask('POST', discovered.json.token_endpoint)).json.token_type).toBe('Bearer');
  expect((await kobo.ask('POST', others.device_refresh, { UserKey: 'mine' })).json.UserKey).toBe(
    'mine',
  );
  expect((await kobo.ask('PUT', `${kobo.endpoint}/v1/products/x?Filters={a:[1]}`)).json).toEqual(
    {},
  );
});

it('takes its addresses from base_url', async () => {
  const { app } = await crawled({ server: { auth, base_url: 'https://home.example/books' } });
  const { device } = await addKobo(app);
  const { body } = await app.anonymous.get(`/books/kobo/${device.token}/v1/initialization`);
  expect(body.Resources.library_sync).toBe(`${device.kobo}/v1/library/sync`);
  expect(device.kobo).toMatch(/^https:\/\/home.example\/books\/kobo\//);
});

it('answers constants at the root, without a login', async () => {
  const { anonymous } = (await household({})).app;
  await anonymous
    .post('/api/v3/content/checkforchanges')
    .send([{ ContentId: 'x' }])
    .expect(200, []);
  const annotations = '/api/v3/content/x/annotations';
  await anonymous.patch(annotations).send({ updatedAnnotations: [] }).expect(204);
  await anonymous.get(annotations).expect(200, { annotations: [], nextPageOffsetToken: null });
  await anonymous.get('/api/UserStorage/Metadata').expect(200, {});
  await anonymous.get('/api/internal/notebooks').expect(200);
});

it('lets only a device sync, and forgets all of one that is revoked', async () => {
  const { app } = await household({ Home: {} });
  await app.get('/kobo/not-a-token/v1/library/sync').expect(401);
  await app.get(`/kobo/${OWNERS_TOKEN}/v1/library/sync`).expect(403, /Add it as a device/);
  await reader(app).shelf({ name: 'Holiday' }, 'Book 1');
  const [revoked, other] = [await addKobo(app), await addKobo(app)];
  for (const kobo of [revoked, other]) {
    await kobo.sync();
    await kobo.download('Book 1');
    await kobo.report('Book 1', 'Reading', { percent: 5 });
  }
  await app.delete(`/api/devices/${revoked.device.id}`).expect(204);
  await expect(revoked.sync()).rejects.toThrow('401');
  expect(app.logs.join()).not.toContain(revoked.device.token);

  await app.close();
  const store = await openStore({ dir: app.dir }, { clock: app.clock, logger: console });
  const keys = await store.keys('device-record:');
  await store.close();
  expect(new Set(keys.map((key) => key.split(':')[1]))).toEqual(new Set([other.device.id]));
});
