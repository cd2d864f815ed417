import { describe, expect, it } from 'vitest';
import { Collection, TEXT } from '../../src/store/collection.js';
import { StoreError } from '../../src/store/store.js';
import { lacksPostgres, postgresCluster } from '../support/postgres.js';
import { tempDir } from '../support/temp-dir.js';
import { manyRecords, open } from './open.js';

describe('the SQLite store', () => behavesAsAStore(async () => ({ dir: tempDir() })));

describe.skipIf(lacksPostgres())('the PostgreSQL store', () => {
  const cluster = postgresCluster();
  behavesAsAStore(async () => ({ url: await cluster.freshDatabase() }));
});

function behavesAsAStore(newConfig) {
  const fresh = async () => open(await newConfig());

  it('returns text exactly as it was given, also after a reopening', async () => {
    const config = await newConfig();
    const texts = ['', '007', '1e3', 'NULL', '{"value":1}', ':base64:x', 'a\\b\n"\',{}', '書 📚'];
    const first = await open(config);
    await first.set(texts.map((text) => [`key ${text}`, text]));
    await first.close();
    const store = await open(config);
    const keys = texts.map((text) => `key ${text}`);
    expect(await store.getMany(keys)).toEqual(texts);
    expect(await Promise.all(keys.map((key) => store.get(key)))).toEqual(texts);
  });

  it('answers getMany in the order asked, with gaps and repeats', async () => {
    const store = await fresh();
    await store.set(Object.entries({ a: '1', b: '2' }));
    expect(await store.getMany(['b', 'none', 'a', 'b'])).toEqual(['2', undefined, '1', '2']);
    expect(await store.getMany([])).toEqual([]);
    expect(await store.get('none')).toBeUndefined();
  });

  it('lets the last value of a key win', async () => {
    const store = await fresh();
    await store.set([['a', 'old']]);
    await store.set(['first', 'last'].map((value) => ['a', value]));
    await store.set([]);
    expect(await store.get('a')).toBe('last');
  });

  it('shows a large write all at once', async () => {
    const store = await fresh();
    const counts = new Set();
    let written = false;
    const writing = store.set(manyRecords(20_000)).finally(() => {
      written = true;
    });
    while (!written) counts.add((await store.keys('key:')).length);
    await writing;
    expect([...counts].filter((count) => count !== 0 && count !== 20_000)).toEqual([]);
    expect(await store.keys('key:')).toHaveLength(20_000);
  });

  it('lists and deletes by exact keys and prefixes', async () => {
    const store = await fresh();
    const keys = ['p:a:1', 'p:a:é', 'p:a:📚', 'p:a-b:1', 'p:A:1', 'p:_:1', 'p:%:1'];
    await store.set(keys.map((key) => [key, 'x']));
    expect(await store.keys('p:a:')).toEqual(['p:a:1', 'p:a:é', 'p:a:📚']);
    expect(await store.keys('p:_')).toEqual(['p:_:1']);
    await store.delete(['p:a:1', 'p:%:1', 'none']);
    expect(await store.keys('p:')).toHaveLength(5);
  });

  it('gives all who claim a key the same value', async () => {
    const store = await fresh();
    const values = await Promise.all(['a', 'b', 'c'].map((value) => store.claim('secret', value)));
    expect(new Set(values)).toEqual(new Set([await store.get('secret')]));
  });

  it('commits all of a change, or nothing if an expected value has changed', async () => {
    const store = await fresh();
    const heard = [];
    await store.set(Object.entries({ 'p:a': "it's \\", 'p:gone': '1' }));
    store.watch('p:', (keys) => heard.push(keys));
    const change = { set: Object.entries({ 'p:b': "'); --\\", other: '3' }), delete: ['p:gone'] };
    for (const expected of [{ 'p:a': 'stale' }, { 'p:a': undefined }, { 'p:none': '' }]) {
      expect(await store.commit({ ...change, expect: Object.entries(expected) })).toBe(false);
    }
    expect(await store.keys('p:')).toEqual(['p:a', 'p:gone']);
    const expected = Object.entries({ 'p:a': "it's \\", 'p:b': undefined });
    expect(await store.commit({ ...change, expect: expected })).toBe(true);
    expect(await store.getMany(['p:b', 'other', 'p:gone'])).toEqual(["'); --\\", '3', undefined]);
    expect(heard).toEqual([['p:b', 'p:gone']]);
  });

  it('loses none of many updates at once', async () => {
    const counts = new Collection(await fresh(), 'count:');
    const raise = () => counts.update('a', (count = 0) => count + 1);
    expect(new Set(await Promise.all(Array.from({ length: 20 }, raise))).size).toBe(20);
    expect(await counts.get('a')).toBe(20);
  });

  it('lists a collection whole and in order, and finds nothing by an impossible id', async () => {
    const store = await fresh();
    await store.set([...manyRecords(1200), ['key', 'x'], ['kez:1', 'x']]);
    const records = new Collection(store, 'key:', TEXT);
    const ids = Array.from({ length: 1200 }, (_, at) => `${at}`).sort();
    expect([...(await records.all()).keys()]).toEqual(ids);
    expect([...(await records.all('119')).keys()]).toHaveLength(11);
    expect(await records.getMany(['\0', 'x'.repeat(9000)])).toEqual([undefined, undefined]);
  });

  it('grants a lock to one holder, who can write only while holding it', async () => {
    const store = await fresh();
    const [lock, second] = await Promise.all([store.tryLock('a'), store.tryLock('a')]);
    expect(second).toBeUndefined();
    expect(await store.tryLock('b')).toBeDefined();
    await lock.set(Object.entries({ kept: '1', gone: '2' }));
    await lock.delete(['gone']);
    await lock.release();
    await expect(lock.set([['late', '3']])).rejects.toThrow(StoreError);
    await expect(lock.delete(['kept'])).rejects.toThrow(StoreError);
    expect(await store.getMany(['kept', 'gone', 'late'])).toEqual(['1', undefined, undefined]);
    expect(await store.tryLock('a')).toBeDefined();
    await lock.release();
    expect(await store.tryLock('a')).toBeUndefined();
  });

  it('finishes the writes under way when it closes, and refuses later ones', async () => {
    const config = await newConfig();
    const store = await open(config);
    const writes = Array.from({ length: 30 }, (_, at) => store.set([[`count:${at}`, '']]));
    await store.close();
    await Promise.all(writes);
    await expect(store.get('count')).rejects.toThrow('the store is closed');
    expect(await (await open(config)).keys('count:')).toHaveLength(30);
  });

  it('refuses the format of a newer release', async () => {
    const config = await newConfig();
    const store = await open(config);
    await store.set([['format', '2']]);
    await store.close();
    await expect(open(config)).rejects.toThrow(/newer opds-aggregator \(format 2/);
  });

  it('refuses records without a format', async () => {
    const config = await newConfig();
    const store = await open(config);
    await store.set([['theirs', 'x']]);
    await store.delete(['format']);
    await store.close();
    await expect(open(config)).rejects.toThrow("isn't opds-aggregator's");
  });
}
