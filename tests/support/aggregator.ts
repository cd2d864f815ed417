import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import supertest from 'supertest';
import { expect, onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { startApp } from '../../src/app.js';
import { loadConfig } from '../../src/config/load-config.js';
import { fakeClock } from './fake-clock.js';
import { mockCatalog } from './mock-catalog.js';
import { readAtom } from './read-atom.js';
import { tempDir } from './temp-dir.js';

/** Writes `settings`, in the shape of config.yaml, to that file in `dir`. */
export function writeConfig(dir, settings) {
  const file = join(dir, 'config.yaml');
  const server = { addr: '127.0.0.1:0', ...settings.server };
  writeFileSync(file, stringify({ ...settings, server, storage: { dir, ...settings.storage } }));
  return file;
}

/** The whole server in this process, on a fake clock. It stops with the test. */
export async function aggregator(settings, options = {}) {
  const { dir = tempDir(), clock = fakeClock(), network } = options;
  const logs = [];
  const logger = pino({ level: 'debug' }, { write: (line) => logs.push(line) });
  const load = (given) =>
    loadConfig({ file: writeConfig(dir, given), env: {}, cwd: dir, home: dir }).config;
  const app = await startApp(load(settings), { clock, logger, network });
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= app.close());
  onTestFinished(async () => {
    const closed = close();
    // A request that a test left hanging is cut when the time for draining is up.
    await clock.advance?.(10_000);
    await closed;
  });
  return {
    ...client(`http://127.0.0.1:${app.address.port}`, settings.server?.auth),
    clock,
    dir,
    logs,
    setupCode: app.setupCode,
    close,
    reload: (next) => app.reload(() => load(next)),
    async restart(next = settings) {
      await close();
      return aggregator(next, { ...options, dir, clock });
    },
  };
}

/** Requests to a running server. They carry `auth`, except those made through `anonymous`. */
export function client(origin, auth) {
  const anonymous = supertest(origin);
  const send = (method) => (path) => {
    const request = anonymous[method](path.replace(origin, ''));
    return auth ? request.auth(auth.username, auth.password) : request;
  };
  const get = send('get');
  const feed = async (path) => {
    const response = await get(path).responseType('blob');
    expect(response.status, String(response.body)).toBe(200);
    return readAtom(response.body.toString());
  };
  const allEntries = async (path) => {
    const { entries, href } = await feed(path);
    return href('next') ? [...entries, ...(await allEntries(href('next')))] : entries;
  };
  return {
    origin,
    anonymous,
    get,
    head: send('head'),
    post: send('post'),
    put: send('put'),
    patch: send('patch'),
    delete: send('delete'),
    feed,
    allEntries,
    allTitles: async (path) => (await allEntries(path)).map(({ title }) => title),
    bytes: async (path) => (await get(path).responseType('blob').expect(200)).body,
    json: async (path) => JSON.parse((await get(path).responseType('blob').expect(200)).body),
    /** Opens the folders of these titles in turn, and returns the last one's href. */
    async open(path, ...titles) {
      let href = path;
      for (const title of titles) href = (await feed(href)).entry(title).href('subsection');
      return href;
    },
  };
}

/** A server that has crawled one mock catalog, "Home". */
export async function crawled({ server, feed, ...catalog } = {}) {
  const upstream = await mockCatalog(catalog);
  const feeds = [{ name: 'Home', url: upstream.url, auth: catalog.auth, ...feed }];
  const app = await aggregator({ server, feeds });
  await app.post('/opds/refresh').expect(200);
  return { app, upstream, feeds };
}
