import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { HOUR } from '../../src/base/clock.js';
import { md5 } from '../http/household/household.js';
import { aggregator, client, crawled } from '../support/aggregator.js';
import { runCommand } from '../support/command.js';
import { fakeClock } from '../support/fake-clock.js';
import { described } from '../support/openapi.js';
import { BROWSER, OWNER, setUp, signedIn } from './set-up.js';

describe('the set-up code', () => {
  it('makes the owner once, and closes the server', async () => {
    const app = await aggregator({});
    const send = (fields) =>
      app.post('/api/setup').send({ code: app.setupCode, ...OWNER, ...fields });
    expect((await app.get('/').set(BROWSER).expect(200)).text).toContain('Set up your library');
    await app.get('/opds').expect(200);
    await described(send({ code: 'guess' }), 403);
    expect(await described(send({ password: 'short' }), 400)).toEqual({
      error: 'password must have at least 8 characters.',
    });
    const statuses = await Promise.all([send(), send({ username: 'Eve' })]);
    expect(statuses.filter(({ status }) => status === 201)).toHaveLength(1);
    await send({ username: 'Mallory' }).expect(403);
    await app.get('/opds').expect(401);
    expect((await app.restart()).setupCode).toBeUndefined();
  });

  it('stays the same over a restart, is in no page, and is not guessed at', async () => {
    const first = await aggregator({});
    const app = await first.restart();
    expect(app.setupCode).toBe(first.setupCode);
    expect((await app.get('/setup').expect(200)).text).not.toContain(app.setupCode);
    for (let guess = 0; guess < 10; guess++) await app.get(`/setup?code=${guess}`).expect(403);
    await app.get(`/setup?code=${app.setupCode}`).expect(429);
  });

  it('does not exist where the file has an owner', async () => {
    const app = await aggregator({ server: { auth: OWNER } });
    expect(app.setupCode).toBeUndefined();
    await described(app.post('/api/setup').send({ code: '', ...OWNER }), 409);
  });

  it('leaves the reading list of the open server with the owner', async () => {
    const { app } = await crawled();
    await app.put('/api/wanted').send('Title\nEmma').expect(200);
    await app
      .post('/api/setup')
      .send({ code: app.setupCode, ...OWNER })
      .expect(201);
    expect((await client(app.origin, OWNER).json('/api/wanted')).books).toMatchObject([
      { title: 'Emma' },
    ]);
  });
});

describe('signing in', () => {
  it('is a form for a web page, and the Basic challenge for all else', async () => {
    const { anonymous } = await setUp();
    const page = await anonymous.get('/new?sort=title').set(BROWSER).expect(401);
    expect(page.get('www-authenticate')).toBeUndefined();
    expect(page.text).toContain('name="back" value="/new?sort=title"');
    for (const path of ['/opds/new', '/api/status', '/metrics']) {
      await anonymous
        .get(path)
        .set(BROWSER)
        .expect(401)
        .expect('www-authenticate', /^Basic/);
    }
    await anonymous
      .get('/new')
      .expect(401)
      .expect('www-authenticate', /^Basic/);
  });

  it('says of a wrong token that the address is wrong, and asks for no password', async () => {
    const { anonymous } = await setUp();
    for (const path of ['/k/wrong/', '/k/wrong/opds']) {
      const page = await anonymous.get(path).set(BROWSER).expect(401);
      expect(page.get('www-authenticate')).toBeUndefined();
      expect(page.text).toContain('wrong, or was revoked');
    }
  });

  it('ignores the case of the name, sets a careful cookie, and leads back only to this site', async () => {
    const { anonymous } = await setUp();
    const send = (fields) =>
      anonymous
        .post('/login')
        .type('form')
        .send({ ...OWNER, ...fields });
    const plain = await send({ username: 'aNN ', back: '/new' }).expect('location', '/new');
    expect(plain.get('set-cookie')[0]).toMatch(/HttpOnly; SameSite=Lax$/);
    const secure = await send().set({
      origin: 'https://books.test',
      'sec-fetch-site': 'same-origin',
    });
    expect(secure.get('set-cookie')[0]).toContain('Secure');
    for (const back of ['//other.test', '/\\other.test', 'https://other.test', '/\t/other.test']) {
      await send({ back }).expect('location', '/');
    }
    const refused = await send({ password: 'a wrong password' }).expect(401);
    expect(refused.text).toMatch(/name or password is wrong.*value="Ann"/s);
    expect(refused.text).not.toContain('a wrong password');
  });

  it('outlives a restart, and ends with signing out', async () => {
    const app = await setUp();
    const { cookie } = await signedIn(app, OWNER);
    const { anonymous } = await app.restart();
    expect((await anonymous.get('/all').set({ cookie }).expect(200)).text).toMatch(
      /Ann.*Sign out/s,
    );
    await anonymous.post('/logout').set({ cookie }).expect(303);
    await anonymous.get('/all').set({ cookie }).expect(401);
  });

  it('ends everywhere else with a new password, which takes the old one', async () => {
    const app = await setUp();
    const [here, there] = [await signedIn(app, OWNER), await signedIn(app, OWNER)];
    const password = 'a new password';
    await described(app.put('/api/password').send({ current: 'a guess', password }), 403);
    const changed = await here.post('/account/password', { current: OWNER.password, password });
    await app.anonymous
      .get('/opds')
      .set('cookie', changed.get('set-cookie')[0].split(';')[0])
      .expect(200);
    await there.get('/all').expect(401);
    await app.get('/opds').expect(401);
    await app.anonymous.get('/opds').auth('ann', password).expect(200);
  });

  it('ends when the file changes the password or drops the user, even if they come back', async () => {
    const kim = { name: 'kim', password: 'kim’s password' };
    const app = await aggregator({ server: { auth: OWNER }, users: [kim] });
    const [owner, user] = [
      await signedIn(app, OWNER),
      await signedIn(app, { username: 'kim', ...kim }),
    ];
    await app.reload({ server: { auth: { ...OWNER, password: 'another' } } });
    await owner.get('/all').expect(401);
    await app.reload({ server: { auth: OWNER }, users: [kim] });
    await user.get('/all').expect(401);
  });

  it('counts a burst of wrong passwords before any is checked', async () => {
    const { anonymous } = await setUp();
    const guesses = Array.from({ length: 14 }, (_, at) =>
      anonymous.get('/opds').auth('Ann', `${at}`),
    );
    const statuses = (await Promise.all(guesses)).map(({ status }) => status);
    expect(statuses.filter((status) => status === 401)).toHaveLength(10);
  });
});

describe('single sign-on', () => {
  const settingsWith = (trust_proxy) => ({
    server: { auth: OWNER, auth_header: 'Remote-User', trust_proxy },
    users: [{ name: 'Zoë', password: 'unused' }],
  });

  it('names the reader, and lets no stranger in', async () => {
    const { anonymous } = await aggregator(settingsWith('loopback'));
    const as = (name) =>
      anonymous.get('/account').set('remote-user', Buffer.from(name).toString('latin1'));
    expect((await as('zoë').expect(200)).text).toContain('Zoë');
    await as('stranger').expect(403);
    await as('').expect(401);
  });

  it.each([false, true, 1, '192.0.2.1'])('does not count with trust_proxy %s', async (trust) => {
    const { anonymous } = await aggregator(settingsWith(trust));
    await anonymous
      .get('/opds')
      .set({ 'remote-user': 'Ann', 'x-forwarded-for': '192.0.2.1' })
      .expect(401);
  });
});

it('replaces a forgotten password at the address of reset-owner, once and within an hour', async () => {
  const clock = fakeClock();
  await clock.advance(Date.now() - clock.now());
  const app = await setUp({}, { clock });
  const printedCode = async () => {
    const { stdout } = await runCommand(['reset-owner'], { cwd: app.dir });
    return /\/setup\?code=(\S+)/.exec(stdout)[1];
  };
  const code = await printedCode();
  const login = { ...OWNER, password: 'remembered this time' };
  expect((await app.anonymous.get(`/setup?code=${code}`).expect(200)).text).toContain(
    'value="Ann"',
  );
  await app.anonymous
    .post('/api/setup')
    .send({ code, ...login })
    .expect(201);
  await app.anonymous
    .post('/api/setup')
    .send({ code, ...OWNER })
    .expect(403);
  await client(app.origin, login).get('/api/sources').expect(200);

  const late = await printedCode();
  await clock.advance(2 * HOUR);
  await app.anonymous
    .post('/api/setup')
    .send({ code: late, ...OWNER })
    .expect(403);
});

it('keeps no password in the store or the log, nor its MD5', async () => {
  const app = await setUp();
  const kim = { name: 'kim', password: 'a secret of kim' };
  await app.post('/api/users').send(kim).expect(201);
  const { cookie } = await signedIn(app, { username: 'kim', password: kim.password });
  await app.close();
  const files = readdirSync(app.dir).filter((name) => name.startsWith('store.sqlite'));
  const kept = files.map((name) => readFileSync(join(app.dir, name), 'utf8')) + app.logs;
  expect(kept).toContain('scrypt$');
  const secrets = [OWNER.password, kim.password].flatMap((secret) => [secret, md5(secret)]);
  expect([...secrets, cookie.split('=')[1]].filter((secret) => kept.includes(secret))).toEqual([]);
});

it('loses no stored book to a start without its config', async () => {
  const { app, upstream, feeds } = await crawled();
  await upstream.stop();
  const empty = await app.restart({});
  expect(await empty.allTitles('/opds/all')).toEqual([]);
  await empty.clock.advance(2 * HOUR);
  expect(await (await empty.restart({ feeds })).allTitles('/opds/all')).toHaveLength(3);
});

it('tells on the status of a reload that was refused, until one is taken', async () => {
  const { app, feeds } = await crawled();
  await expect(app.reload({ feeds: [{ name: 'Home' }] })).rejects.toThrow();
  expect((await described(app.get('/api/status'), 200)).reloadError).toContain(
    'feeds[0].url is required',
  );
  expect((await app.get('/status')).text).toContain('The last reload was refused');
  await app.reload({ feeds });
  expect(await app.json('/api/status')).not.toHaveProperty('reloadError');
});
