import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../src/base/clock.js';
import { device, loggedIn, md5 } from '../http/household/household.js';
import { aggregator } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { described } from '../support/openapi.js';
import { addSource, OWNER, setUp, signedIn } from './set-up.js';

const KIM = { name: 'Kim', password: 'kim’s password' };
const BOOKS = [
  { title: 'Emma', author: 'Jane Austen' },
  { title: 'Carrie', author: 'Stephen King', subjects: ['Horror'] },
];

async function withKim(limits = {}, settings = {}) {
  const app = await setUp(settings);
  await addSource(app, { name: 'Home', url: (await mockCatalog({ books: BOOKS })).url });
  const added = await described(app.post('/api/users').send({ ...KIM, ...limits }), 201);
  return { app, added, kim: loggedIn(app, KIM) };
}

describe('a stored user', () => {
  it('sees what their limits leave, from the next request on', async () => {
    const { app, added, kim } = await withKim({ hide: 'subject:horror' });
    expect(added).toEqual({ name: 'Kim', hide: 'subject:horror', books: 1, readOnly: false });
    expect(await kim.allTitles('/opds/all')).toEqual(['Emma']);
    await described(app.patch('/api/users/kim').send({ sources: [] }), 200);
    expect(await kim.allTitles('/opds/all')).toEqual([]);
    await app.patch('/api/users/kim').send({ sources: null, hide: null }).expect(200);
    expect(await kim.allTitles('/opds/all')).toHaveLength(2);
  });

  it('is told that a source failed, but not which setting to mend', async () => {
    const upstream = await mockCatalog();
    const { app, kim } = await withKim({}, { feeds: [{ name: 'Shop', url: upstream.url }] });
    await app.post('/opds/refresh').expect(200);
    const [{ href }] = (await app.feed('/opds/source/shop/all')).entries[0].files;
    upstream.intercept((_, response) => !!response.writeHead(401).end());
    const [owners, kims] = [await app.get(href), await kim.get(href)];
    expect(owners.text).toContain('feeds[0].auth');
    expect(kims.text).toBe('Shop: the server asks for a login (401).\n');
  });

  it('is counted for before anything is saved', async () => {
    const { app, kim } = await withKim();
    const browser = await signedIn(app, OWNER);
    const count = async (hide) =>
      (await browser.post('/people/Kim/count', { name: 'Kim', reach: 'all', hide })).text;
    expect(await count('author:king')).toContain('1 of 2 books');
    expect(await count('author:"king')).toContain('id="hide-problem"');
    expect(await kim.allTitles('/opds/all')).toHaveLength(2);
  });

  it('is limited by a ticked source in the form, until all sources are chosen again', async () => {
    const { app } = await withKim();
    const browser = await signedIn(app, OWNER);
    const sourcesAfter = async (fields) => {
      await browser
        .post('/people/Kim', { name: 'Kim', reach: 'all', 'sources[]': 'home', ...fields })
        .expect(303);
      return (await app.json('/api/users')).items[0].sources;
    };
    expect(await sourcesAfter({})).toEqual(['home']);
    expect((await browser.get('/people/Kim')).text).toContain('name="was" value="some"');
    expect(await sourcesAfter({ was: 'some' })).toBeUndefined();
  });

  it('keeps what is theirs through a rename, and leaves nothing to a namesake', async () => {
    const { app, kim } = await withKim();
    await kim.put('/api/wanted').send('Title\nEmma').expect(200);
    const { body } = await kim.post('/api/devices').send({ name: 'Kobo' }).expect(201);
    await device(app, 'kim', body.token).push(md5('a book'), 0.5).expect(200);

    await app.patch('/api/users/Kim').send({ name: 'Kimberly' }).expect(200);
    await kim.get('/opds').expect(401);
    expect(
      (await loggedIn(app, { ...KIM, name: 'Kimberly' }).json('/api/wanted')).books,
    ).toHaveLength(1);
    expect((await device(app, 'Kimberly', body.token).pull(md5('a book'))).body.percentage).toBe(
      0.5,
    );

    await app.post('/api/users').send(KIM).expect(201);
    expect(await kim.json('/api/wanted')).toEqual({ books: [] });
    expect(await kim.json('/api/devices')).toEqual({ items: [] });
  });

  it('is out at once after a reset password or a removal', async () => {
    const { app, kim } = await withKim();
    const { body } = await kim.post('/api/devices').send({ name: 'Kobo' });
    const browser = await signedIn(app, { username: 'kim', password: KIM.password });
    await app.patch('/api/users/kim').send({ password: 'another password' }).expect(200);
    await browser.get('/all').expect(401);
    await kim.get('/opds').expect(401);
    await app.anonymous.get(`/k/${body.token}/opds`).expect(200);
    await described(app.delete('/api/users/kim'), 204);
    await app.anonymous.get(`/k/${body.token}/opds`).expect(401);
  });

  it('is refused with the cause, and the owner and the file’s users stay as they are', async () => {
    const { app } = await withKim();
    await app.reload({
      server: { auth: OWNER, tokens: ['the-owners-token'] },
      users: [{ name: 'Lee', password: 'x' }],
    });
    const { password } = KIM;
    for (const [status, user, cause] of [
      [400, { name: 'Bo' }, 'password is required'],
      [400, { name: 'a:b', password }, 'name must have no colon'],
      [400, { name: '..', password }, 'name must be more than dots'],
      [400, { name: 'Bo', password, sources: ['hom'] }, 'not the slug of a source'],
      [400, { name: 'Bo', password, hide: 'colour:red' }, "hide can't be used"],
      [400, { name: 'Bo', password, hidden: 'subject:horror' }, 'hidden is not a known field'],
      [400, { name: 'Bo', password, id: '' }, 'id is not a known field'],
      [409, { name: 'Bo', tokens: ['the-owners-token'] }, "someone else's"],
      ...['ANN', 'kim', 'lee'].map((name) => [409, { name, password }, 'name is taken']),
    ]) {
      expect((await described(app.post('/api/users').send(user), status)).error).toContain(cause);
    }
    await described(app.patch('/api/users/kim').send({ name: 'ann' }), 409);
    for (const name of ['ann', 'lee']) {
      await described(app.patch(`/api/users/${name}`).send({ sources: [] }), 409);
      await described(app.delete(`/api/users/${name}`), 409);
    }
    await described(app.put('/api/password').send({ password }), 409);
    expect((await described(app.get('/api/users'), 200)).items.map(({ name }) => name)).toEqual([
      'Lee',
      'Kim',
    ]);
  });

  it('keeps the server closed when the file drops its owner', async () => {
    const { restart, post } = await aggregator({ server: { auth: OWNER } });
    await post('/api/users').send(KIM).expect(201);
    const app = await restart({});
    await app.anonymous.get('/opds').expect(401);
    await app
      .post('/api/setup')
      .send({ code: app.setupCode, ...OWNER })
      .expect(201);
  });
});

describe('a device', () => {
  it('reads as its reader by its address, is seen, and is revoked alone', async () => {
    const { app, kim } = await withKim(
      { hide: 'subject:horror' },
      { server: { base_url: 'https://books.test/library' } },
    );
    const add = (name) => described(kim.post('/api/devices').send({ name, format: 'kepub' }), 201);
    const [kobo, phone] = [await add('Kobo'), await add('Phone')];
    expect(kobo).toMatchObject({
      token: expect.stringMatching(/^[a-z]{16}$/),
      opds: `https://books.test/library/k/${kobo.token}/opds`,
      kobo: `https://books.test/library/kobo/${kobo.token}`,
      lastSeen: null,
    });
    expect(await app.allTitles(`/k/${kobo.token}/opds/all`)).toEqual(['Emma']);
    const seenAt = new Date(app.clock.now()).toISOString();
    await app.clock.advance(MINUTE);
    const changed = await described(
      kim.patch(`/api/devices/${kobo.id}`).send({ name: 'Libra', format: null }),
      200,
    );
    expect(changed).toMatchObject({ name: 'Libra', token: kobo.token, lastSeen: seenAt });
    expect(changed).not.toHaveProperty('format');

    await described(kim.delete(`/api/devices/${kobo.id}`), 204);
    await app.anonymous.get(`/k/${kobo.token}/opds/all`).expect(401);
    await app.anonymous.get(`/k/${phone.token}/opds/all`).expect(200);
  });

  it('is the sync password of its own reader alone, in place of theirs', async () => {
    const { app, kim } = await withKim();
    const { token } = (await kim.post('/api/devices').send({ name: 'Kobo' })).body;
    await device(app, 'kim', token).logIn().expect(200);
    await device(app, 'Ann', token).logIn().expect(401);
    await device(app, 'kim', KIM.password).logIn().expect(401);
  });

  it('is hidden from other readers and from devices, and takes no field but its own', async () => {
    const { app, kim } = await withKim();
    const [one, other] = [
      await kim.post('/api/devices').send({ name: 'A' }),
      await kim.post('/api/devices').send({ name: 'B' }),
    ];
    const { id, token } = one.body;
    expect(await described(app.get('/api/devices'), 200)).toEqual({ items: [] });
    await described(app.patch(`/api/devices/${id}`).send({ name: 'Mine' }), 404);
    await described(app.delete(`/api/devices/${id}`), 404);
    await app.get(`/devices/${id}`).expect(404);
    for (const path of ['/api/devices', `/devices/${id}`, '/account'])
      await app.anonymous.get(`/k/${token}${path}`).expect(403);
    expect((await app.anonymous.get(`/k/${token}/connect`).expect(200)).text).not.toContain(
      other.body.token,
    );
    for (const fields of [
      { reader: '' },
      { token: 'a'.repeat(16) },
      { format: 'doc' },
      { email: 'a@b.org, c@d.org' },
      { name: ' ' },
    ]) {
      await described(kim.patch(`/api/devices/${id}`).send(fields), 400);
    }
  });
});
