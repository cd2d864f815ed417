import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { tryFolder } from '../../../src/upstream/folder/try-folder.js';
import { runCommand } from '../../support/command.js';
import { fakeClock } from '../../support/fake-clock.js';
import { source } from '../../support/source.js';
import { tempDir } from '../../support/temp-dir.js';
import { put } from './folders.js';
import { epub, pdf, png, rar } from './little-books.js';

const BOOKS = { 'a.epub': epub('Emma'), 'b.pdf': pdf(), 'c.cbr': rar({ '1.png': png(1) }) };

it('names broken files in check', async () => {
  const root = put(tempDir(), { ...BOOKS, 'In/bad.epub': 'no zip at all' });
  const { code, stdout } = await runCommand(['check', root]);
  expect(stdout).toContain('a folder with 4 books');
  expect(stdout).toContain('"In/bad.epub" is not what its extension says');
  expect(code).toBe(0);
});

it('fails the check of a folder that is not there', async () => {
  const env = { OPDS_FEED_0_NAME: 'Books', OPDS_FEED_0_PATH: join(tempDir(), 'away') };
  const { code, stdout } = await runCommand(['check'], { env });
  expect([code, stdout]).toEqual([1, expect.stringContaining('the folder does not exist')]);
});

it('ends a trial when its time is up', async () => {
  const clock = fakeClock();
  const folder = source('http://books.folder.invalid/');
  const trial = tryFolder(folder, put(tempDir(), BOOKS), { clock, patience: 1 });
  await clock.advance(1);
  expect((await trial).unfinished).toBeDefined();
});

it('reads what it can without the optional libraries, and says what it lacks', () => {
  const install = tempDir();
  for (const part of ['dist', 'package.json'])
    cpSync(part, join(install, part), { recursive: true });
  mkdirSync(join(install, 'node_modules'));
  for (const name of readdirSync('node_modules')) {
    if (['sharp', '@embedpdf', 'node-unrar-js'].includes(name)) continue;
    symlinkSync(resolve('node_modules', name), join(install, 'node_modules', name));
  }
  const args = [join(install, 'dist/cli.js'), 'check', put(tempDir(), BOOKS)];
  const { status, stdout } = spawnSync(process.execPath, args, { env: { HOME: install } });
  expect(String(stdout)).toContain('a folder with 3 books');
  expect(String(stdout).match(/(?<=The library )\S+/g)).toEqual([
    'sharp',
    '@embedpdf/pdfium',
    'node-unrar-js',
  ]);
  expect(status).toBe(0);
});
