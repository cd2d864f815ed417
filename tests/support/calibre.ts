import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer, type Server } from 'node:net';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { epubOf } from '../../src/demo/epub.js';
import { freePort } from './free-port.js';

/** Below the ports that the system hands out by itself. */
const TURN_PORT = 28_471;

const environment = (dir) => ({
  ...process.env,
  CALIBRE_CONFIG_DIRECTORY: join(dir, 'config'),
  QT_QPA_PLATFORM: 'offscreen',
});

async function run(dir, name, args) {
  const release = await calibresTurn();
  return promisify(execFile)(name, args, { env: environment(dir) }).finally(release);
}

let turn: Promise<Server> | undefined;
let holders = 0;

/** Only one Calibre program may run on a machine, so test files take turns by holding a port. */
async function calibresTurn() {
  holders++;
  turn ??= holdPort(TURN_PORT);
  const lock = await turn;
  return () => {
    if (--holders > 0) return;
    turn = undefined;
    lock.close();
  };
}

async function holdPort(port) {
  for (;;) {
    const lock = createServer().listen(port, '127.0.0.1').unref();
    if (await once(lock, 'listening').catch(() => false)) return lock;
    await setTimeout(200);
  }
}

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

/** With `auth` it asks for its default, Digest. */
export async function startCalibre(dir, auth) {
  const release = await calibresTurn();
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
  const exited = once(server, 'exit').finally(release);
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
