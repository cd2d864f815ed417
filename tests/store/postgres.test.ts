import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Collection } from '../../src/store/collection.js';
import { StoreError } from '../../src/store/store.js';
import { lacksPostgres, postgresCluster, sql } from '../support/postgres.js';
import { lacks, program } from '../support/prerequisites.js';
import { open } from './open.js';

const soon = (read) => expect.poll(read, { timeout: 30_000 });

/** A way to the database that can fall silent, as a cut cable does. */
async function cable(url) {
  const target = new URL(url);
  const sockets = [];
  const server = createServer((near) => {
    const far = connect(Number(target.port), target.hostname);
    for (const socket of [near, far]) sockets.push(socket.on('error', () => undefined));
    near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return {
    url: Object.assign(new URL(url), { port: server.address().port }).href,
    cut() {
      for (const socket of sockets) socket.unpipe().pause();
    },
  };
}

describe.skipIf(lacksPostgres())('replicas on PostgreSQL', () => {
  const cluster = postgresCluster();
  const replicas = async (count) => {
    const url = await cluster.freshDatabase();
    return { url, stores: await Promise.all(Array.from({ length: count }, () => open({ url }))) };
  };

  it('start together on an empty database, agree on a secret and lose no count', async () => {
    const { stores } = await replicas(5);
    const secrets = await Promise.all(stores.map((store, n) => store.claim('secret', `s${n}`)));
    expect(new Set(secrets).size).toBe(1);
    const raise = (store) => new Collection(store, '').update('n', (count = 0) => count + 1);
    await Promise.all(stores.flatMap((store) => [1, 2, 3, 4].map(() => raise(store))));
    expect(await stores[0].get('n')).toBe('20');
  });

  it('hear each other, but not themselves', async () => {
    const { stores } = await replicas(2);
    const heard = [[], []];
    stores.map((store, n) => store.onAnnouncement((topic) => heard[n].push(topic)));
    await stores[0].announce("zero's");
    await stores[1].announce('one');
    await soon(() => heard).toEqual([['one'], ["zero's"]]);
  });

  it("can't write under a lock that has passed to another", async () => {
    const { url, stores } = await replicas(2);
    const lock = await stores[0].tryLock('crawl');
    expect(await stores[1].tryLock('crawl')).toBeUndefined();
    await sql(url, "SELECT pg_terminate_backend(pid) FROM pg_locks WHERE locktype = 'advisory'");
    await soon(() => stores[1].tryLock('crawl')).toBeDefined();
    await soon(() => lock.lost.aborted && stores[0].available).toBe(true);
    await expect(lock.set([['snapshot', 'stale']])).rejects.toThrow(StoreError);
    expect(await stores[0].get('snapshot')).toBeUndefined();
    await lock.release();
  });

  it('fail while the database is away, and recover by themselves', async () => {
    const { stores } = await replicas(2);
    const [store, other] = stores;
    const heard = [];
    store.onAnnouncement((topic) => heard.push(topic));
    await store.set([['a', '1']]);
    await cluster.stop();
    await soon(() => store.available).toBe(false);
    await expect(store.get('a')).rejects.toThrow("the database can't be reached");
    await cluster.start();
    await soon(() => store.available && other.available).toBe(true);
    expect(await store.get('a')).toBe('1');
    await other.announce('back');
    await soon(() => heard).toEqual(['back']);
  });

  it('give up on connections that have fallen silent', async () => {
    const { url, cut } = await cable(await cluster.freshDatabase());
    const store = await open({ url });
    await store.set([['a', '1']]);
    const lock = await store.tryLock('crawl');
    cut();
    await expect(store.get('a')).rejects.toThrow(StoreError);
    expect(lock.lost.aborted).toBe(true);
    await soon(() => store.get('a')).toBe('1');
  });

  it.each([
    ['password', (url) => url.replace('@', '-wrong@'), 'refused the user name or password'],
    ['database', (url) => `${url}_none`, "doesn't exist"],
    ['syntax', (url) => url.replace(/:\d+\//, ':port/'), "isn't valid"],
    ['sslmode', (url) => `${url}?sslmode=verify-full`, 'sslmode'],
  ])('stop at a wrong %s, and show no password', async (_, spoil, reason) => {
    const error = await open({ url: spoil(await cluster.freshDatabase()) }).catch((e) => e);
    expect(error).toBeInstanceOf(StoreError);
    expect(error.message).toContain(reason);
    expect(`${error.stack} ${error.cause}`).not.toContain(cluster.password);
  });

  it.each(['prefer', 'allow', 'prefer&sslrootcert=/none.crt'])(
    'connect in plain text with sslmode=%s, as psql does',
    async (mode) => {
      const store = await open({ url: `${await cluster.freshDatabase()}?sslmode=${mode}` });
      expect(await store.get('format')).toBeDefined();
    },
  );

  it("name the encoding of a database that can't hold every title", async () => {
    const url = await cluster.freshDatabase('ENCODING LATIN1 TEMPLATE template0');
    await expect(open({ url })).rejects.toThrow('encoding is LATIN1');
  });

  it.each([
    ['dropped during a restart', 'DROP TABLE opds_records', true],
    ['dropped', 'DROP TABLE opds_records', false],
    ['emptied', "TRUNCATE opds_records; INSERT INTO opds_records VALUES ('late', '')", false],
  ])('set up again, with the same secret, when the table is %s', async (_, loss, restarts) => {
    const { url, stores } = await replicas(1);
    await stores[0].claim('secret', 'first');
    await sql(url, loss);
    if (restarts) await cluster.restart();
    await soon(() => stores[0].get('secret')).toBe('first');
    expect(await (await open({ url })).claim('secret', 'second')).toBe('first');
  });

  it('stop when the database is down at the start', async () => {
    const url = await cluster.freshDatabase();
    await cluster.stop();
    await expect(open({ url })).rejects.toThrow('the database refused the connection');
  });
});

describe.skipIf(lacksPostgres() || lacks(program('openssl'), 'OpenSSL'))(
  'a database that requires TLS',
  () => {
    const cluster = postgresCluster({ tls: true });
    const openWith = async (query) =>
      open({
        url: `${await cluster.freshDatabase()}?${query.replace('CA', cluster.certificate())}`,
      });

    it.each([
      '',
      'sslmode=allow',
      'sslmode=prefer',
      'sslmode=require',
      'sslmode=require&sslrootcert=/none.crt',
      'sslmode=no-verify',
      'sslmode=verify-ca&sslrootcert=CA',
    ])('is reached with "%s"', async (query) => {
      expect(await (await openWith(query)).get('format')).toBeDefined();
    });

    it.each([
      ['sslmode=disable', 'refused this user, or its way of connecting'],
      ['sslmode=verify-full', 'DEPTH_ZERO_SELF_SIGNED_CERT'],
      ['sslmode=verify-full&sslrootcert=CA', 'ERR_TLS_CERT_ALTNAME_INVALID'],
      ['sslmode=verify-ca&sslrootcert=/none.crt', "sslrootcert doesn't exist"],
      ['sslmode=required', 'sslmode must be'],
    ])('is refused with "%s", for the true cause', async (query, reason) => {
      await expect(openWith(query)).rejects.toThrow(reason);
    });
  },
);
