import { execFile } from 'node:child_process';
import {
  appendFileSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { afterAll, beforeAll } from 'vitest';
import { freePort } from './free-port.js';
import { lacks, program } from './prerequisites.js';

const exec = promisify(execFile);
const DEBIAN = '/usr/lib/postgresql';
const USER = 'opds';
const PASSWORD = 'throw-away-password';

function findBinaries() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  const candidates = [
    ...versions.map((name) => join(DEBIAN, name, 'bin/initdb')),
    program('initdb'),
  ];
  const initdb = candidates.find((path) => path && existsSync(path));
  return initdb && dirname(initdb);
}

const binaries = findBinaries();

/** For `describe.skipIf(lacksPostgres())`. */
export const lacksPostgres = () => lacks(binaries, 'PostgreSQL');

/** PostgreSQL refuses to run as root. */
async function owner() {
  if (process.getuid?.() !== 0) return {};
  const id = async (flag) => Number((await exec('id', [flag, 'postgres'])).stdout);
  return { uid: await id('-u'), gid: await id('-g') };
}

/** Runs one statement on a connection of its own. */
export async function sql(url, text, values = undefined) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** With a self-signed certificate for another name. Plain text reaches only the database `postgres`. */
async function requireTls(data, ids) {
  const request =
    'req -x509 -newkey rsa:2048 -nodes -subj /CN=db.test -keyout server.key -out server.crt';
  await exec('openssl', request.split(' '), { ...ids, cwd: data });
  appendFileSync(join(data, 'postgresql.conf'), 'ssl = on\n');
  const rules = ['hostssl all', 'host postgres'].map((start) => `${start} all all scram-sha-256\n`);
  writeFileSync(join(data, 'pg_hba.conf'), rules.join(''));
}

/** Call it in a `describe`: a private cluster on loopback that lives as long as that suite. */
export function postgresCluster({ tls = false } = {}) {
  let dir = '';
  let port = 0;
  let ids = {};
  let running = false;
  let databases = 0;
  const urlOf = (database) => `postgres://${USER}:${PASSWORD}@127.0.0.1:${port}/${database}`;
  const run = (name, ...args) =>
    exec(join(binaries, name), ['-D', join(dir, 'data'), ...args], { ...ids, cwd: dir });

  async function start() {
    const options = `-h 127.0.0.1 -p ${port} -k '' -c fsync=off -c shared_buffers=16MB`;
    if (!running) await run('pg_ctl', '-w', '-l', join(dir, 'log'), '-o', options, 'start');
    running = true;
  }

  async function stop() {
    if (running) await run('pg_ctl', '-w', '-m', 'fast', 'stop');
    running = false;
  }

  beforeAll(async () => {
    dir = mkdtempSync(join(tmpdir(), 'opds-postgres-'));
    ids = await owner();
    const passwordFile = join(dir, 'password');
    writeFileSync(passwordFile, PASSWORD);
    if (ids.uid) await exec('chown', ['-R', `${ids.uid}:${ids.gid}`, dir]);
    const login = ['-U', USER, '-A', 'scram-sha-256', '--pwfile', passwordFile];
    await run('initdb', ...login, '-E', 'UTF8', '--locale=C', '--no-sync');
    if (tls) await requireTls(join(dir, 'data'), ids);
    port = await freePort();
    await start();
  });

  afterAll(async () => {
    await stop();
    rmSync(dir, { recursive: true, force: true });
  });

  return {
    password: PASSWORD,
    certificate: () => join(dir, 'data', 'server.crt'),
    start,
    stop,
    async restart() {
      await stop();
      await start();
    },
    /** The URL of a new, empty database. */
    async freshDatabase(options = '') {
      await start();
      const name = `test_${++databases}`;
      await sql(urlOf('postgres'), `CREATE DATABASE ${name} ${options}`);
      return urlOf(name);
    },
  };
}
