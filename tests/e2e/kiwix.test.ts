import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { coverOf } from '../../src/demo/cover.js';
import { aggregator } from '../support/aggregator.js';
import { daemon } from '../support/daemon.js';
import { freePort } from '../support/free-port.js';
import { koreader, lacksKOReader } from '../support/koreader.js';
import { loopbackServer } from '../support/loopback-server.js';
import { lacks, program } from '../support/prerequisites.js';
import { tempDir } from '../support/temp-dir.js';

/** More than the ten that kiwix-serve gives at once. */
const NAMES = 'Ash Beech Cedar Elm Fir Hazel Larch Maple Oak Pine Rowan Yew'.split(' ');
const TITLES = NAMES.map((name) => `The ${name} Wiki`);

/** kiwix-serve lists where its files are to be had, and another server has them. */
async function kiwixServe() {
  const cwd = tempDir();
  const file = (path) => readFileSync(join(cwd, path));
  const files = await loopbackServer(({ url }, response) => response.end(file(url)));
  const run = (name, args) => execFileSync(name, args, { cwd, stdio: 'ignore' });
  mkdirSync(join(cwd, 'site'));
  writeFileSync(join(cwd, 'site/index.html'), '<html><title>Tree</title><p>Wood</p></html>');
  writeFileSync(join(cwd, 'site/icon.png'), coverOf('Trees'));
  for (const [at, name] of NAMES.entries()) {
    const fixed = '-w index.html -I icon.png -l eng -d Trees -p Press -j -J 1'.split(' ');
    const zim = `${name}.zim`;
    run('zimwriterfs', [...fixed, '-t', TITLES[at], '-c', `Ann ${name}`, '-n', name, 'site', zim]);
    run('kiwix-manage', ['library.xml', 'add', zim, `--url=${files.origin}/${zim}`]);
  }
  const port = await freePort();
  const args = ['-i', '127.0.0.1', '-p', String(port), '--library', join(cwd, 'library.xml')];
  await daemon('kiwix-serve', args, port);
  return { origin: `http://127.0.0.1:${port}`, file };
}

const installed = ['kiwix-serve', 'kiwix-manage', 'zimwriterfs'].every(program);

describe.skipIf(lacks(installed, 'kiwix-tools and zimwriterfs'))('kiwix-serve', () => {
  it('gives all its books, by any of its URLs', { timeout: 120_000 }, async () => {
    const { origin, file } = await kiwixServe();
    for (const path of ['/', '/catalog/v2/root.xml', '/catalog/v2/entries', '/catalog/root.xml']) {
      const app = await aggregator({ feeds: [{ name: 'Kiwix', url: origin + path }] });
      await app.post('/opds/refresh').expect(200);
      const entries = await app.allEntries('/opds/all');
      expect(entries.map(({ title }) => title).sort(), path).toEqual(TITLES);
      const { docs } = await app.json('/search.json?q=yew');
      expect(docs).toMatchObject([{ title: 'The Yew Wiki', author_name: ['Ann Yew'] }]);
      const download = entries.at(-1).links.find(({ rel }) => rel.includes('acquisition')).href;
      expect(await app.bytes(download)).toEqual(file('Yew.zim'));
      if (path !== '/' || lacksKOReader()) continue;

      const saved = join(tempDir(), 'book.zim');
      await koreader(['download', new URL(download, app.origin).href, saved]);
      expect(readFileSync(saved)).toEqual(file('Yew.zim'));
    }
  });
});
