import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { describe, expect, it, onTestFinished } from 'vitest';
import { DAY, MINUTE } from '../../src/base/clock.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { described } from '../support/openapi.js';
import { lacks, program } from '../support/prerequisites.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';
import { auth, epub, jobsOf, keyOf, withFiles } from './library.js';

const PASSWORD = 'zq- p@ss/word';
const KINDLE = { name: 'Kindle', email: 'ann@kindle.com' };

/** A real SMTP server that takes a login only after STARTTLS. Set `refusal` to a code to refuse with. */
async function mailServer() {
  const cwd = tempDir();
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -keyout key -out cert';
  execFileSync('openssl', request.split(' '), { cwd, stdio: 'ignore' });
  const [key, cert] = ['key', 'cert'].map((name) => readFileSync(join(cwd, name)));
  const post = { received: [], refusal: 0 };
  const server = new SMTPServer({
    ...{ key, cert, disableReverseLookup: true, closeTimeout: 1 },
    onAuth: ({ username, password }, _, done) =>
      done(password === PASSWORD ? null : new Error('no'), { user: username }),
    onRcptTo: (_, __, done) =>
      done(post.refusal ? Object.assign(new Error('no'), { responseCode: post.refusal }) : null),
    async onData(stream, { secure, envelope }, done) {
      post.received.push({
        ...(await simpleParser(stream)),
        secure,
        recipients: envelope.rcptTo.map(({ address }) => address),
      });
      done();
    },
  }).on('error', () => {});
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const host = `127.0.0.1:${server.server.address().port}`;
  const url = `smtp://me:${encodeURIComponent(PASSWORD)}@${host}?tls.rejectUnauthorized=false`;
  return Object.assign(post, { host, smtp: { url, from: 'Books <books@example.org>' } });
}

const addDevice = async (app, fields = KINDLE) =>
  (await app.post('/api/devices').send(fields).expect(201)).body;
async function send(app, { id }, title, status = 202) {
  const book = await keyOf(app, title);
  return described(app.post(`/api/devices/${id}/send`).send({ book }), status);
}
const untilJobs = (app, jobs) => until(async () => expect(await jobsOf(app)).toMatchObject(jobs));
const namesIn = ({ received }) => received.map(({ attachments }) => attachments[0].filename);

describe.skipIf(lacks(program('openssl'), 'openssl'))('mail', () => {
  it('arrives once, whole and readably named, after refusals and a restart', async () => {
    const post = await mailServer();
    const file = epub('Émile & Ко');
    const first = (await withFiles({ 'a.epub': file }, { smtp: post.smtp })).app;
    const kindle = await addDevice(first);
    post.refusal = 451;
    const job = await send(first, kindle, 'Émile & Ко');
    await send(first, kindle, 'Émile & Ко');
    await untilJobs(first, [
      { id: job.id, kind: 'mail', state: 'waiting', error: expect.stringContaining('451') },
    ]);
    expect((await first.get(`/devices/${kindle.id}/sent`)).text).toMatch(
      /Not sent yet.*451.*books@example.org/s,
    );

    await first.close();
    post.refusal = 0;
    const app = await first.restart();
    await untilJobs(app, [{ state: 'done', error: null }]);
    await (await app.restart()).clock.advance(10 * MINUTE);
    expect(post.received).toMatchObject([
      { secure: true, recipients: [KINDLE.email], text: expect.stringContaining('Émile') },
    ]);
    expect(post.received[0].attachments).toMatchObject([
      {
        filename: 'Jane Austen - Émile & Ко.epub',
        contentType: 'application/epub+zip',
        content: file,
      },
    ]);
    expect([...first.logs, ...app.logs].join()).not.toMatch(/zq-/);
  });

  it('is mended for Amazon in the copy that is sent', async () => {
    const post = await mailServer();
    const { app } = await withFiles(
      { 'a.epub': epub('Emma', { language: 'und' }) },
      { smtp: post.smtp },
    );
    await send(app, await addDevice(app), 'Emma');
    await untilJobs(app, [{ state: 'done' }]);
    expect(strFromU8(unzipSync(post.received[0].attachments[0].content)['book.opf'])).toMatch(
      />en<\/dc:language>/,
    );
  });

  it('is refused with the reason, before anything is sent', async () => {
    const post = await mailServer();
    const shop = await mockCatalog({ books: [{ title: 'Maus', formats: ['cbz', 'mobi'] }] });
    const { app, path } = await withFiles({
      'Long.txt': Buffer.alloc(37_000_000, 'text '),
      'a.epub': epub('Emma'),
    });
    const kindle = await addDevice(app, { ...KINDLE, format: 'mobi' });
    expect((await send(app, kindle, 'Emma', 409)).error).toContain('No mail server');
    await app.reload({
      server: { auth },
      smtp: post.smtp,
      feeds: [
        { name: 'Books', path },
        { name: 'Shop', url: shop.url },
      ],
    });
    await app.post('/opds/refresh').expect(200);

    expect((await send(app, kindle, 'Long', 422)).error).toContain('too large');
    expect((await send(app, kindle, 'Maus', 422)).error).toMatch(/only CBZ or MOBI.*takes EPUB/);
    await send(app, await addDevice(app, { name: 'Kobo' }), 'Emma', 409);
    await described(app.post(`/api/devices/${kindle.id}/send`).send({ book: 'none' }), 404);
    await described(
      app.post(`/api/devices/${kindle.id}/send`).send({ book: 'none', to: 'x@y.org' }),
      400,
    );
    expect(await described(app.get('/api/jobs'), 200)).toEqual({ items: [] });

    post.refusal = 550;
    await send(app, kindle, 'Emma');
    await untilJobs(app, [
      { state: 'failed', error: "The mail server refused the device's address (550)." },
    ]);
    expect(post.received).toEqual([]);
  });

  it('sends each book that later joins a named shelf, once', async () => {
    const post = await mailServer();
    const files = Object.fromEntries(
      ['Emma', 'Persuasion', 'Sanditon'].map((title) => [`${title}.epub`, epub(title)]),
    );
    const { app, path } = await withFiles(files, { smtp: post.smtp });
    const shelf = (await app.post('/api/shelves').send({ name: 'Kindle' })).body.id;
    const followed = (
      await app.post('/api/shelves').send({ name: 'Austen', query: 'author:austen' })
    ).body.id;
    const onShelf = async (title) => `/api/shelves/${shelf}/books/${await keyOf(app, title)}`;
    await app.put(await onShelf('Emma'));
    await addDevice(app, { ...KINDLE, shelves: [shelf, followed] });
    await app.put(await onShelf('Persuasion'));
    await untilJobs(app, [{ state: 'done' }]);

    await app.delete(await onShelf('Persuasion'));
    await app.put(await onShelf('Persuasion'));
    await app.clock.advance(MINUTE);
    writeFileSync(join(path, 'new.epub'), epub('Lady Susan'));
    await app.post('/opds/refresh').expect(200);
    await untilJobs(app, [{ state: 'done' }, { state: 'done' }]);
    await app.put(await onShelf('Lady Susan'));
    await untilJobs(await app.restart(), [{ state: 'done' }, { state: 'done' }]);
    expect(namesIn(post)).toEqual([
      'Jane Austen - Persuasion.epub',
      'Jane Austen - Lady Susan.epub',
    ]);
  });

  it('stops at 100 a day for a reader, and a shelf goes on the next day', async () => {
    const post = await mailServer();
    const files = { 'a.epub': epub('Emma'), 'b.epub': epub('Sanditon'), 'c.epub': epub('Lady') };
    const { app } = await withFiles(files, { smtp: post.smtp });
    const shelf = (await app.post('/api/shelves').send({ name: 'Kindle' })).body.id;
    const kindle = await addDevice(app, { ...KINDLE, shelves: [shelf] });
    post.refusal = 451;
    const book = await keyOf(app, 'Emma');
    for (let count = 1; count < 100; count++) {
      const { id } = await addDevice(app);
      await app.post(`/api/devices/${id}/send`).send({ book }).expect(202);
      await app.delete(`/api/devices/${id}`).expect(204);
    }
    await send(app, kindle, 'Emma');
    await send(app, kindle, 'Emma');
    expect((await send(app, kindle, 'Lady', 429)).error).toContain('100 mails a day');
    await app.put(`/api/shelves/${shelf}/books/${await keyOf(app, 'Sanditon')}`).expect(204);
    // A change of a device waits until the shelves have been looked over.
    await app.patch(`/api/devices/${kindle.id}`).send({ name: 'Oasis' }).expect(200);
    expect(await jobsOf(app)).toHaveLength(100);

    post.refusal = 0;
    await app.clock.advance(DAY);
    await until(() => expect(namesIn(post)).toContain('Jane Austen - Sanditon.epub'));
  });

  it('is set up and tested in the browser, which never sees its login again', async () => {
    const post = await mailServer();
    const { app } = await withFiles({ 'a.epub': epub('Emma') });
    const kindle = await addDevice(app);
    const page = `/book/${await keyOf(app, 'Emma')}`;
    const save = (fields) =>
      app
        .post('/delivery/smtp')
        .type('form')
        .send({ from: 'books@example.org', ...fields });
    const test = (status) => described(app.post('/api/smtp/test'), status);
    await test(409);
    expect((await app.get(page)).text).not.toContain('Send to');
    expect(
      (await save({ url: post.host, from: 'a@b.org, c@d.org', password: PASSWORD }).expect(400))
        .text,
    ).not.toContain('zq-');

    await save({ url: post.host, username: 'me', password: 'wrong' }).expect(303);
    expect((await test(422)).error).toContain('certificate');
    const url = `${post.host}?tls.rejectUnauthorized=false`;
    await save({ url }).expect(303);
    expect((await test(422)).error).toContain('refused the login');
    await send(app, kindle, 'Emma');
    await untilJobs(app, [{ state: 'waiting', error: expect.stringContaining('login') }]);

    await save({ url, password: PASSWORD }).expect(303);
    await test(204);
    await untilJobs(app, [{ state: 'done' }]);
    expect((await app.get('/delivery')).text).not.toMatch(/zq-/);
    expect((await app.get(page)).text).toContain('Send to');
    await app.patch(`/api/devices/${kindle.id}`).send({ email: null });
    expect((await app.get(page)).text).not.toContain('Send to');
    await described(app.delete('/api/smtp'), 204);
    await test(409);
  });
});
