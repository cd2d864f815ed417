import { describe, expect, it } from 'vitest';
import { aggregator, crawled } from '../../support/aggregator.js';
import { auth, device, household, KIM, md5, OWNERS_TOKEN } from './household.js';

const DOCUMENT = md5('any book at all');
const served = async () => {
  const parts = await household({ Home: {} });
  return { ...parts, kobo: device(parts.app, KIM.name, KIM.password) };
};

describe('logging in', () => {
  it("takes a reader's name with their own password or token, and nobody else's", async () => {
    const { app } = await served();
    const right = [
      [KIM.name, KIM.password],
      [KIM.name, KIM.tokens[0]],
      [auth.username, auth.password],
      [auth.username, OWNERS_TOKEN],
    ];
    for (const [username, secret] of right) {
      await device(app, username, secret).logIn().expect(200, { authorized: 'OK' });
      await device(app, username, secret).register().expect(201, { username });
    }
    for (const secret of [auth.password, OWNERS_TOKEN, '']) {
      const { body } = await device(app, KIM.name, secret).logIn().expect(401);
      expect(body).toEqual({ code: 2001, message: 'The login or token is wrong.' });
    }
  });

  it('makes no account, and says who does', async () => {
    const { app } = await served();
    const stranger = device(app, 'stranger', 'a password');
    expect((await stranger.register().expect(402)).body.message).toMatch(/made by the owner/);
    await stranger.logIn().expect(401);
    await stranger.push(DOCUMENT, 0.5).expect(401);
    await app.anonymous.post('/kosync/users/create').send({ username: 'kim' }).expect(403);
  });

  it('reads a name beyond ASCII, and Basic as Readest sends it', async () => {
    const app = await aggregator({
      server: { auth },
      users: [{ name: 'Jürgen Ōe', password: 'geheim' }],
      feeds: (await crawled()).feeds,
    });
    await device(app, 'Jürgen Ōe', 'geheim').logIn().expect(200);
    await app.anonymous.get('/kosync/users/auth').auth('Jürgen Ōe', 'geheim').expect(200);
  });

  it.each(['logIn', 'register'])('counts wrong keys at %s as wrong guesses', async (step) => {
    const { app } = await served();
    for (let turn = 0; turn < 10; turn++) await device(app, KIM.name, `guess ${turn}`)[step]();
    await device(app, KIM.name, KIM.password)[step]().expect(429);
    await app.anonymous.get('/opds').auth(KIM.name, KIM.password).expect(429);
  });

  it('opens nothing but the sync to a sync key', async () => {
    const { app } = await served();
    const headers = { 'x-auth-user': auth.username, 'x-auth-key': md5(auth.password) };
    await app.anonymous.get('/opds/all').set(headers).expect(401);
    await app.anonymous.get('/opds/all').auth(auth.username, md5(auth.password)).expect(401);
  });

  it('is off without a login, and says so where KOReader shows it', async () => {
    const { app } = await crawled();
    const kobo = device(app, 'anyone', 'anything');
    expect((await kobo.register().expect(402)).body.message).toContain('server.auth');
    expect((await kobo.logIn().expect(401)).body.message).toContain('server.auth');
    await kobo.push(DOCUMENT, 0.5).expect(401);
    await kobo.pull(DOCUMENT).expect(401);
  });
});

describe('a place', () => {
  it('comes back as it was sent, and the last write wins even backwards', async () => {
    const { app, kobo } = await served();
    await kobo.pull(DOCUMENT).expect(200, {});
    await kobo.push(DOCUMENT, 0.8).expect(200);
    await app.clock.advance(5000);
    const timestamp = Math.floor(app.clock.now() / 1000);
    const place = { progress: 'a "\u0000<𝒳>', device: 'Phone', device_id: 'P' };
    await kobo
      .push(DOCUMENT, 0.25, { ...place, metadata: { title: 'Dune' }, timestamp: 1 })
      .expect(200, { document: DOCUMENT, timestamp });
    await kobo
      .pull(DOCUMENT)
      .expect('content-type', /^application\/json/)
      .expect(200, { ...place, document: DOCUMENT, percentage: 0.25, timestamp });
  });

  it("is its reader's alone, and outlasts their absence from the config", async () => {
    const { app, kobo, settingsWith } = await served();
    await device(app, KIM.name, KIM.tokens[0]).push(DOCUMENT, 0.5).expect(200);
    await device(app, auth.username, auth.password).pull(DOCUMENT).expect(200, {});
    await app.reload({ ...settingsWith({}), users: [] });
    await kobo.pull(DOCUMENT).expect(401);
    const again = await app.restart(settingsWith({}));
    const { body } = await device(again, KIM.name, KIM.password).pull(DOCUMENT);
    expect(body.percentage).toBe(0.5);
  });

  it.each([
    ['document', ''],
    ['document', 'x'.repeat(129)],
    ['document', { id: 1 }],
    ['percentage', 42],
    ['percentage', 'half'],
    ['percentage', null],
    ['progress', undefined],
    ['device', undefined],
  ])('is refused by name with a bad %s, and the old one stays', async (field, value) => {
    const { kobo } = await served();
    await kobo.push(DOCUMENT, 0.5).expect(200);
    const { body } = await kobo.push(DOCUMENT, 0.9, { [field]: value }).expect(403);
    expect(body.message).toContain(`"${field}"`);
    expect((await kobo.pull(DOCUMENT)).body.percentage).toBe(0.5);
  });

  it('may take 16 KiB, and must be JSON', async () => {
    const { kobo, kim } = await served();
    await kobo.push(DOCUMENT, 0.5, { progress: 'x'.repeat(16_000) }).expect(200);
    const { body } = await kobo.push(DOCUMENT, 0.6, { progress: 'x'.repeat(16_384) }).expect(413);
    expect(body.message).toContain('16 KiB');
    await kim.put('/kosync/syncs/progress').type('json').send('{"document":').expect(400);
  });
});
