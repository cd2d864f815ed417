import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, copyFileSync, existsSync, mkdirSync, openSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { client, writeConfig } from '../support/aggregator.js';
import { serverProcess } from '../support/command.js';
import { deployPath } from '../support/daemon.js';
import { freePort } from '../support/free-port.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { lacks } from '../support/prerequisites.js';
import { tempDir } from '../support/temp-dir.js';

const exec = promisify(execFile);
const soon = (read) => expect.poll(read, { timeout: 30_000 });

/** A server whose log can't tell when it listens. */
async function unheardServer(port, { cli = 'dist/cli.js', stdout = 'ignore' }) {
  const { url } = await mockCatalog({ books: 3 });
  const settings = { server: { addr: `127.0.0.1:${port}` }, feeds: [{ name: 'Home', url }] };
  const args = [cli, '--debug', '--config', writeConfig(tempDir(), settings)];
  const child = spawn(process.execPath, args, { stdio: ['ignore', stdout, 'ignore'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const app = client(`http://127.0.0.1:${port}`);
  await soon(async () => (await app.get('/readyz')).status).toBe(200);
  return { child, app };
}

describe.skipIf(lacks(existsSync('/dev/full'), 'Linux'))('on Linux', () => {
  it('serves and stops while its log is on a full disk', async () => {
    const stdout = openSync('/dev/full', 'w');
    const { child, app } = await unheardServer(await freePort(), { stdout });
    await app.post('/opds/refresh').expect(200);
    expect(await app.allTitles('/opds/all')).toHaveLength(3);
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([0, null]);
  });

  it("passes the image's health check on a port that browsers block", async () => {
    const image = tempDir();
    symlinkSync(resolve('dist'), join(image, 'dist'));
    const check = join(image, 'health-check.mjs');
    copyFileSync(deployPath('docker/health-check.js'), check);
    await expect(exec(process.execPath, [check])).rejects.toThrow('Nothing is listening');
    await unheardServer(10080, { cli: join(image, 'dist/cli.js') });
    await exec(process.execPath, [check]);
  });

  it.each(['DELETE', 'WAL'])(
    'restores a backup in %s mode from a read-only folder',
    async (mode) => {
      const dir = tempDir();
      chmodSync(dir, 0o777);
      mkdirSync(join(dir, 'read only?'));
      const { stdout } = await exec(process.execPath, [
        'tests/store/restore-process.js',
        dir,
        mode,
      ]);
      expect(stdout.trim()).toBe('kept');
    },
  );
});

it('keeps its login when a reload brings half of one', async () => {
  const dir = tempDir();
  const feeds = [{ name: 'Home', url: (await mockCatalog({ books: 1 })).url }];
  const auth = { username: 'me', password: 'right' };
  const file = writeConfig(dir, { server: { auth }, feeds });
  const server = await serverProcess(['--config', file], { auth });
  writeConfig(dir, { server: { auth: { user: 'me', password: 'right' } }, feeds });
  server.child.kill('SIGHUP');
  await server.logged(/The running config stays in force.*has no user name/);
  await server.anonymous.get('/opds').expect(401);
  await server.get('/opds').expect(200);
});
