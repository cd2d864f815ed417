import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../src/base/clock.js';
import { crawled, writeConfig } from '../support/aggregator.js';
import { runCommand } from '../support/command.js';
import { described } from '../support/openapi.js';
import { lacks, program } from '../support/prerequisites.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';
import { auth, epub, jobsOf, keyOf, withFiles } from './library.js';

const KINDLE = {
  'user-agent':
    'Mozilla/5.0 (X11; U; Linux armv7l like Android; en-us) AppleWebKit/531.2+ Safari/533.2+ Kindle/3.0+',
  accept: 'application/xml,application/xhtml+xml,text/html;q=0.9,*/*;q=0.5',
};
const KOBO = {
  'user-agent':
    'Mozilla/5.0 (Linux; U; Android 2.0; en-us;) AppleWebKit/538.1 (Kobo Touch 0377/4.38)',
};

async function downloadsOn(app, path, headers) {
  const { text } = await app.get(path).set(headers).expect(200);
  return [...text.matchAll(/href="([^"]*\/opds\/(?:get|file)\/[^"]*)"/g)].map(([, href]) => href);
}
const endingsOf = (hrefs) => hrefs.map((href) => href.replace(/^.*\/[^.]*\./, ''));

describe('the order of formats', () => {
  const books = [{ title: 'Emma', author: 'Éloïse', formats: ['epub', 'azw3', 'pdf'] }];

  it("starts with a device's own, in every feed", async () => {
    const { app } = await crawled({ server: { auth }, books });
    const { id, token } = (await app.post('/api/devices').send({ name: 'A', format: 'pdf' })).body;
    const firstIn = async (path) =>
      endingsOf(
        (await app.feed(`/k/${token}/opds${path}`)).entries[0].files.map(({ href }) => href),
      )[0];
    for (const path of ['/all', '/search?q=emma', '/source/home/all'])
      expect(await firstIn(path)).toBe('pdf');
    await app.patch(`/api/devices/${id}`).send({ format: 'kepub' });
    expect(await firstIn('/all')).toBe('kepub.epub');
    expect((await app.feed('/opds/all')).entries[0].files).toHaveLength(3);
  });

  it("gives a Kobo's browser the kepub wherever there is a download", async () => {
    const { app } = await crawled({ books });
    for (const path of [`/book/${await keyOf(app, 'Emma')}`, '/search?q=emma']) {
      expect(endingsOf(await downloadsOn(app, path, KOBO))).toEqual([
        'kepub.epub',
        'epub',
        'pdf',
        'azw3',
      ]);
    }
  });

  it("gives a Kindle's browser a file that it opens, under a name that it accepts", async () => {
    const { app, upstream } = await crawled({ books: [...books, { title: 'Dune' }] });
    for (const path of [`/book/${await keyOf(app, 'Emma')}`, '/search?q=emma']) {
      const [href] = await downloadsOn(app, path, KINDLE);
      const { body, headers } = await app.get(href).set(KINDLE).responseType('blob').expect(200);
      expect(href).toMatch(/\.azw$/);
      expect(headers).toMatchObject({
        'content-type': 'application/x-mobipocket-ebook',
        'content-disposition': 'attachment; filename="Eloise_-_Emma.azw"',
      });
      expect(body).toEqual(upstream.fileOf(upstream.books[0], 'azw3'));
    }
    const dune = await keyOf(app, 'Dune');
    expect((await app.get(`/book/${dune}`).set(KINDLE)).text).toContain('can’t open these files');
  });
});

describe('conversion', () => {
  /** Its request waits on the fake clock. */
  async function asked(app, href) {
    let isAnswered = false;
    const asking = app
      .get(href)
      .set(KINDLE)
      .responseType('blob')
      .then((response) => {
        isAnswered = true;
        return response;
      });
    await until(async () => {
      if (app.clock.pending().includes(1000)) await app.clock.advance(1000);
      expect(isAnswered).toBe(true);
    });
    return asking;
  }

  async function withConverter(script) {
    const command = join(tempDir(), 'ebook-convert');
    writeFileSync(command, `#!/bin/sh\n${script}\n`);
    chmodSync(command, 0o755);
    const { app } = await withFiles(
      { 'a.epub': epub('Emma') },
      { convert: { enabled: true, command } },
    );
    const key = await keyOf(app, 'Emma');
    return { app, key, command, href: (await downloadsOn(app, `/book/${key}`, KINDLE))[0] };
  }

  it.skipIf(lacks(program('ebook-convert'), 'Calibre'))(
    "makes a book for a Kindle's browser, which waits on a page",
    { timeout: 300_000 },
    async () => {
      const { app } = await withFiles({ 'a.epub': epub('Emma') });
      const page = `/book/${await keyOf(app, 'Emma')}`;
      expect(endingsOf(await downloadsOn(app, page, KINDLE))).toEqual(['epub']);
      await described(app.put('/api/convert').send({ enabled: true }), 204);
      const [href] = await downloadsOn(app, page, KINDLE);
      await app.get(href).expect(404);

      const waiting = await asked(app, href);
      expect([waiting.status, waiting.get('refresh')]).toEqual([202, '5']);
      await expect
        .poll(() => jobsOf(app), { timeout: 240_000, interval: 250 })
        .toMatchObject([{ kind: 'convert', state: 'done' }]);
      const file = join(tempDir(), 'book.mobi');
      writeFileSync(file, (await asked(app, href)).body);
      expect(execFileSync('ebook-meta', [file], { encoding: 'utf8' })).toMatch(
        /Title +: Emma\n.*Jane Austen/s,
      );
    },
  );

  it.each([
    [
      'fails',
      'echo "ValueError: no spine in $1" >&2; exit 1',
      'could not be converted (ValueError: no spine in /in.epub)',
    ],
    ['meets DRM', 'echo calibre.ebooks.DRMError >&2; exit 1', 'locked by DRM'],
    ['writes nothing', 'true', 'wrote nothing'],
    ['hangs', 'touch "$0.began"; sleep 600', 'stopped after 5 minutes'],
  ])('says so when it %s, and the book itself is still served', async (kind, script, reason) => {
    const { app, href, command } = await withConverter(script);
    await asked(app, href);
    if (kind === 'hangs') {
      await until(() => expect(existsSync(`${command}.began`)).toBe(true));
      await app.clock.advance(5 * MINUTE);
    }
    await until(async () => expect(await jobsOf(app)).toMatchObject([{ state: 'failed' }]));
    const { status, body } = await asked(app, href);
    expect([status, String(body)]).toEqual([422, expect.stringContaining(reason)]);
    expect(await app.bytes(href.replace('.mobi', '.epub'))).toEqual(epub('Emma'));
  });

  it('is done ahead, once, for a book that is shelved by hand', async () => {
    const { app, key } = await withConverter('echo run >>"$0.runs"; cp "$0.runs" "$2"');
    const { token } = (await app.post('/api/devices').send({ name: 'A', format: 'azw3' })).body;
    const shelf = (await app.post('/api/shelves').send({ name: 'Next' })).body.id;
    await app.put(`/api/shelves/${shelf}/books/${key}`);
    await until(async () => expect(await jobsOf(app)).toMatchObject([{ state: 'done' }]));
    const [{ href }] = (await app.feed(`/k/${token}/opds/all`)).entries[0].files;
    expect([href, String(await app.bytes(href))]).toEqual([
      expect.stringMatching(/\.azw3$/),
      'run\n',
    ]);
  });

  it('takes no other program from a browser, and check reports a missing one', async () => {
    const { app, path } = await withFiles({ 'a.epub': epub('Emma') });
    await described(app.put('/api/convert').send({ enabled: true, command: '/bin/true' }), 400);
    await described(
      app.put('/api/convert').send({ enabled: true, command: '/none/ebook-convert' }),
      422,
    );
    const settings = {
      feeds: [{ name: 'Books', path }],
      convert: { enabled: true, command: 'no-such-command' },
    };
    const { code, stdout } = await runCommand([
      'check',
      '--config',
      writeConfig(tempDir(), settings),
    ]);
    expect([code, stdout]).toEqual([1, expect.stringContaining("no-such-command can't be run")]);
  });
});
