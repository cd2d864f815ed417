import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { auth, device, household, KIM, md5 } from '../http/household/household.js';
import { crawled, writeConfig } from '../support/aggregator.js';
import { serverProcess } from '../support/command.js';
import { koreader, lacksKOReader } from '../support/koreader.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { materialDir } from '../support/prerequisites.js';
import { atom, book, EPUB, sends, staticSource } from '../support/static-source.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';

/** Runs KOReader's own sync plugin, and returns what its user saw. */
async function kosync(args, env = {}) {
  const driver = join(materialDir, 'tools/kosync-drive.lua');
  const run = promisify(execFile)('luajit', [driver, ...args], { env: { ...process.env, ...env } });
  return JSON.parse((await run.catch((failure) => failure)).stdout);
}

describe.skipIf(lacksKOReader())("KOReader's sync plugin", () => {
  it.each([
    ['content', {}],
    ['name', { KO_MATCH: 'filename', KO_METADATA: '1' }],
  ])('moves a second device to the place of the first, matching by %s', async (_, matching) => {
    const bytes = Buffer.from(`PK\x03\x04${Array.from({ length: 200_000 }, (_, at) => at)}`);
    const authors =
      '<author><name>Karel Čapek</name></author><author><name>Josef Čapek</name></author>';
    const upstream = await staticSource({
      '/opds': atom(book('R.U.R.: Who Rules?', '/rur.epub', authors)),
      '/rur.epub': sends(EPUB, bytes),
    });
    const { app, kim } = await household({ Home: { upstream } });
    const { pending } = await koreader(['sync', `${app.origin}/k/${KIM.tokens[0]}/opds/new`]);
    const file = join(tempDir(), pending[0].file);
    writeFileSync(file, await kim.bytes(pending[0].url));

    const server = `${app.origin}/kosync`;
    const [kobo, phone] = [KIM.tokens[0], KIM.password].map((secret) => [server, KIM.name, secret]);
    expect(await kosync(['register', ...kobo])).toMatchObject({ status: 201 });
    expect((await kosync(['login', ...phone])).messages).toEqual(['Logged in to KOReader server.']);
    const place = '/body/DocFragment[7]/body/p[3]';
    const pushed = await kosync(['push', ...kobo, file, place, '0.42'], {
      ...matching,
      KO_DEVICE: 'Kobo',
    });
    expect(pushed.error).toBeUndefined();
    const pulled = await kosync(['pull', ...phone, file], { ...matching, KO_DEVICE: 'Phone' });
    expect(pulled.moved_to).toBe(place);
    await until(async () =>
      expect((await kim.feed('/opds/reading')).xml).toMatch(/R\.U\.R.*42% read/s),
    );
  });

  it('shows why it was refused', async () => {
    const [{ app: open }, { app }] = [await crawled(), await household({ Home: {} })];
    const told = async (command, { origin }) =>
      (await kosync([command, `${origin}/kosync`, 'kim', 'wrong'])).messages[0];
    expect(await told('register', open)).toContain('The sync is off');
    expect(await told('login', open)).toContain('The sync is off');
    expect(await told('register', app)).toContain('made by the owner');
    expect(await told('login', app)).toContain('wrong');
  });
});

it('keeps every acknowledged place through a SIGKILL', { timeout: 120_000 }, async () => {
  const feeds = [{ name: 'Home', url: (await mockCatalog()).url }];
  const config = writeConfig(tempDir(), { server: { auth }, users: [KIM], feeds });
  const first = await serverProcess(['--config', config]);
  const acknowledged = [];
  const pushes = Array.from({ length: 60 }, async (_, at) => {
    await device(first, KIM.name, KIM.password)
      .push(md5(`${at}`), at / 100)
      .expect(200);
    if (acknowledged.push(at) === 20) first.kill('SIGKILL');
  });
  await Promise.allSettled(pushes);
  expect(acknowledged.length).toBeGreaterThanOrEqual(20);
  await first.exited;

  const kobo = device(await serverProcess(['--config', config]), KIM.name, KIM.password);
  for (const at of acknowledged) {
    expect((await kobo.pull(md5(`${at}`))).body.percentage).toBe(at / 100);
  }
});
