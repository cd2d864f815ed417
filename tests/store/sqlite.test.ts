import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  copyFileSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { connect, write } from '../../src/store/sqlite/sqlite-connection.js';
import { sqliteFailure } from '../../src/store/sqlite/sqlite-failure.js';
import { tempDir } from '../support/temp-dir.js';
import { manyRecords, open } from './open.js';

const WRITER = ['--import', 'tsx', join(import.meta.dirname, 'store-process.ts')];

async function storeFile(records = manyRecords(200, 2000)) {
  const dir = tempDir();
  const store = await open({ dir });
  await store.set(records);
  await store.close();
  return { dir, file: join(dir, 'store.sqlite') };
}

async function execute(file, statement) {
  const connection = await connect(file, 'write');
  await connection.query(statement);
  await connection.close();
}

describe('an SQLite file that must not be used', () => {
  const overwrite = (file, start, end) =>
    writeFileSync(file, readFileSync(file).fill(7, start, end));

  it.each([
    ['text', (file) => writeFileSync(file, 'not a database\n'.repeat(99)), 'damaged'],
    ['one byte', (file) => writeFileSync(file, 'x'), 'damaged'],
    ['cut short', (file) => truncateSync(file, 100_000), 'damaged'],
    ['overwritten in the middle', (file) => overwrite(file, 200_000, 220_000), 'damaged'],
    ['foreign', (file) => execute(file, 'ALTER TABLE opds_records RENAME TO notes'), "isn't opds"],
    ['newer', (file) => execute(file, "UPDATE opds_records SET value = '9'"), 'newer'],
  ])('is reported and left untouched: %s', async (_, spoil, reason) => {
    const { dir, file } = await storeFile();
    await spoil(file);
    const before = readFileSync(file);
    const error = await open({ dir }).catch((caught) => caught);
    expect(error.name).toBe('StoreError');
    expect(error.message).toContain(reason);
    expect(error.message).toContain(file);
    expect(readFileSync(file).equals(before)).toBe(true);
  });

  it.each([
    ['cut to 0 bytes', (file) => truncateSync(file, 0)],
    ['deleted', (file) => rmSync(file)],
  ])(
    'stops the start when it is %s with its log beside it, and touches nothing',
    async (_, spoil) => {
      const running = tempDir();
      await (await open({ dir: running })).set(manyRecords(20));
      const dir = tempDir();
      for (const name of ['store.sqlite', 'store.sqlite-wal'])
        copyFileSync(join(running, name), join(dir, name));
      spoil(join(dir, 'store.sqlite'));
      const contents = () =>
        readdirSync(dir).flatMap((name) =>
          name.startsWith('store') ? [[name, readFileSync(join(dir, name), 'hex')]] : [],
        );
      const before = contents();
      await expect(open({ dir })).rejects.toThrow('its log lies beside it');
      expect(contents()).toEqual(before);
    },
  );
});

describe('the data folder', () => {
  it('is made, and only its user can read the files', async () => {
    const dir = join(tempDir(), 'new', 'data ?#%');
    await (await open({ dir })).set([['secret', 'x']]);
    const paths = [dir, ...readdirSync(dir).map((name) => join(dir, name))];
    expect(paths).toContain(join(dir, 'store.sqlite-wal'));
    expect(paths.filter((path) => statSync(path).mode & 0o077)).toEqual([]);
  });

  it('is reported when it is a file', async () => {
    const { file } = await storeFile();
    await expect(open({ dir: file })).rejects.toThrow(`${file} is a file`);
  });

  it('is refused to a second server until the first is killed', async () => {
    const dir = tempDir();
    const first = spawn(process.execPath, [...WRITER, dir]);
    onTestFinished(() => void first.kill('SIGKILL'));
    await once(first.stdout, 'data');
    await expect(open({ dir })).rejects.toThrow(`another opds-aggregator is using ${dir}`);
    first.kill('SIGKILL');
    await once(first, 'exit');
    const store = await open({ dir });
    expect(await store.get('first')).toBe('kept');
    expect((await store.keys('a:')).length).toBe((await store.keys('b:')).length);
  });
});

describe('a disk without room', () => {
  it('fails the write with a hint, and keeps what was stored', async () => {
    const dir = tempDir();
    const limited = ['-c', 'ulimit -f 4000 && exec "$@"', 'sh', process.execPath, ...WRITER, dir];
    const { stdout } = await promisify(execFile)('sh', limited);
    expect(stdout).toMatch(/StoreError: .*disk is full.*\nkept\n/);
    expect(await (await open({ dir })).get('first')).toBe('kept');
  });

  it('is named when SQLite reports it, and undoes all of that write', async () => {
    const { file } = await storeFile([['first', 'kept']]);
    const connection = await connect(file, 'write');
    onTestFinished(connection.close);
    await connection.query('PRAGMA max_page_count = 100');
    const error = await write(connection, manyRecords(9000, 100), []).catch((caught) => caught);
    expect(sqliteFailure(error, 'the store').message).toMatch(/^the disk is full/);
    expect(await connection.query('SELECT key FROM opds_records')).toHaveLength(2);
  });
});
