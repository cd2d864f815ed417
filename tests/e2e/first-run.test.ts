import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { epubOf } from '../../src/demo/epub.js';
import { lacksChromium, seriousViolations, useChromium } from '../support/browser.js';
import { fillCalibre, startCalibre } from '../support/calibre.js';
import { serverProcess } from '../support/command.js';
import { koreader, lacksKOReader } from '../support/koreader.js';
import { lacksPostgres, postgresCluster } from '../support/postgres.js';
import { lacks, program } from '../support/prerequisites.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';

const OWNER = { username: 'Ann', password: 'the owner’s password' };
const CALIBRE = { username: 'shelf', password: 'zq calibre secret' };
const DETAILS = { language: 'en', year: 1900, description: '' };
const IN_CALIBRE = [
  { title: 'Emma', author: 'Jane Austen' },
  { title: 'Dracula', author: 'Bram Stoker', subjects: ['Horror'] },
];

const isSkipped = lacksChromium() || lacksPostgres() || lacks(program('calibre-server'), 'Calibre');

describe.skipIf(isSkipped)('from an empty data folder, in a browser without scripts', () => {
  const newPage = useChromium();
  const cluster = postgresCluster();

  it('sets up a household that outlives a kill and shows on a second replica', {
    timeout: 600_000,
  }, async () => {
    const home = tempDir();
    mkdirSync(join(home, 'Books'));
    const heidi = epubOf({ ...DETAILS, title: 'Heidi', author: 'Johanna Spyri' });
    writeFileSync(join(home, 'Books', 'heidi.epub'), heidi);
    const library = tempDir();
    await fillCalibre(library, IN_CALIBRE);
    const calibre = await startCalibre(library, CALIBRE);
    onTestFinished(calibre.stop);

    const url = await cluster.freshDatabase();
    const start = () =>
      serverProcess([], {
        cwd: home,
        auth: OWNER,
        env: { OPDS_SERVER_ADDR: '127.0.0.1:0', OPDS_STORAGE_URL: url, OPDS_DATA_DIR: tempDir() },
      });
    const [first, second] = [await start(), await start()];
    const addresses = first.output.stdout.match(/http:[^"\s]+/g);
    expect(addresses).toEqual([expect.stringContaining('/setup?code=')]);

    const page = await newPage(first, { viewport: { width: 600, height: 800 } });
    const { fill, tap, sees } = visitor(page);
    await page.goto(addresses[0]);
    await fill({ 'Your name': OWNER.username, Password: 'short' });
    await tap('Continue');
    await sees('This must have at least 8 characters');
    await fill({ Password: OWNER.password });
    await tap('Continue');

    await sees(/Step 2 of 3/i);
    await fill({ Address: new URL(calibre.url).host });
    await tap('Try it and add it');
    await sees('the server asks for a login');
    await fill({ Username: CALIBRE.username, Password: CALIBRE.password });
    await tap('Try it and add it');

    await sees(/calibre Library was added.*it is Calibre.*Step 3 of 3/is);
    await tap('Add it and show the steps');
    await sees(/\/k\/[a-z]{16}\/opds/);

    for (const step of [
      'Settings',
      'Add a source',
      'Pick a folder',
      home,
      'Books/',
      'Add the folder',
    ])
      await tap(step);
    await sees('Books was added');
    await first.post('/opds/refresh').expect(200);

    for (const step of ['Settings', 'Edit calibre Library', 'People', 'Add a person'])
      await tap(step);
    await fill({ Name: 'Kim', 'Hide the books that match': 'subject:horror' });
    await tap('Count the books');
    await sees('2 of 3 books');
    await fill({ Password: 'kim’s password' });
    for (const step of ['Add', 'Edit Kim', 'Sign out']) await tap(step);

    await fill({ Name: 'kim', Password: 'kim’s password' });
    for (const step of ['Sign in', 'Kim', 'Connect', 'Add it and show the steps']) await tap(step);
    const { pathname } = new URL(await page.locator('.url').innerText());
    await tap('Connect');
    await sees('Not seen yet');

    const expectKimsBooks = (server) =>
      until(async () =>
        expect(await server.allTitles(`${pathname}/all`)).toEqual(['Emma', 'Heidi']),
      );
    await expectKimsBooks(second);
    await first.kill('SIGKILL');
    const third = await start();
    await expectKimsBooks(third);
    await page.goto(`${third.origin}/connect`);
    await sees('Seen just now');
    expect(
      [first, second, third].map(({ output }) => output.stdout + output.stderr).join(),
    ).not.toContain('zq');

    if (lacksKOReader()) return;
    const { items } = await koreader(['browse', `${third.origin}${pathname}/all`]);
    const file = join(tempDir(), 'book');
    for (const { acquisitions } of items) await koreader(['download', acquisitions[0].href, file]);
    expect([items.length, readFileSync(file)]).toEqual([2, Buffer.from(heidi)]);
  });
});

/** Each page that a tap leads to is checked for access and for width. */
function visitor(page) {
  const check = async () => {
    expect(await seriousViolations(page), page.url()).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth'), page.url()).toBe(600);
  };
  return {
    async fill(fields) {
      for (const [label, value] of Object.entries(fields))
        await page.getByLabel(label, { exact: true }).fill(value);
    },
    async tap(name) {
      const [link, button] = ['link', 'button'].map((role) =>
        page.getByRole(role, { name, exact: true }),
      );
      await Promise.all([page.waitForEvent('load'), link.or(button).first().click()]);
      await check();
    },
    sees: async (text) => expect(await page.locator('main').innerText()).toMatch(text),
  };
}
