import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { epubOf } from '../../src/demo/epub.js';
import { freePort } from './free-port.js';

const environment = (dir) => ({
  ...process.env,
  CALIBRE_CONFIG_DIRECTORY: join(dir, 'config'),
  QT_QPA_PLATFORM: 'offscreen',
});
const run = (dir, name, args) => promisify(execFile)(name, args, { env: environment(dir) });

/** Runs `calibredb` on the library in `dir`, and gives its output. */
export async function calibredb(dir, command, ...args) {
  return (await run(dir, 'calibredb', [command, '--with-library', join(dir, 'library'), ...args]))
    .stdout;
}

/** Makes a Calibre library in `dir`. */
export async function fillCalibre(dir, books) {
  const incoming = join(dir, 'incoming');
  mkdirSync(incoming);
  for (const [index, book] of books.entries()) {
    const file = epubOf({ language: 'en', year: 1900, description: '', ...book });
    writeFileSync(join(incoming, `${index}.epub`), file);
  }
  await calibredb(dir, 'add', '--duplicates', '--recurse', incoming);
}

/** Only one can run on a machine at a time. With `auth` it asks for its default, Digest. */
export async function startCalibre(dir, auth) {
  const users = ['--userdb', join(dir, 'users.sqlite')];
  if (auth)
    await run(dir, 'calibre-server', [
      ...users,
      '--manage-users',
      '--',
      'add',
      auth.username,
      auth.password,
    ]);
  const port = await freePort();
  const network = ['--listen-on', '127.0.0.1', '--disable-use-bonjour', '--port', String(port)];
  const login = auth ? [...users, '--enable-auth'] : [];
  const server = spawn('calibre-server', [...network, ...login, join(dir, 'library')], {
    env: environment(dir),
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const exited = once(server, 'exit');
  const url = `http://127.0.0.1:${port}/opds`;
  while (!(await fetch(url).catch(() => undefined))) {
    if (server.exitCode !== null) throw new Error('calibre-server did not start');
    await setTimeout(100);
  }
  const stop = async () => {
    server.kill('SIGKILL');
    await exited;
  };
  /** While the server runs, calibredb must go through it, and needs its login. */
  const add = async (book) => {
    const file = join(dir, 'added.epub');
    writeFileSync(file, epubOf({ language: 'en', year: 1900, description: '', ...book }));
    const account = ['--username', auth.username, '--password', auth.password];
    await run(dir, 'calibredb', ['add', '--with-library', new URL(url).origin, ...account, file]);
  };
  return { url, stop, add };
}
