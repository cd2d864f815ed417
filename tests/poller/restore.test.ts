import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../src/base/clock.js';
import { aggregator } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { lacksPostgres, postgresCluster } from '../support/postgres.js';
import { lacks, program } from '../support/prerequisites.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';
import { put } from '../upstream/folder/folders.js';
import { epub } from '../upstream/folder/little-books.js';

const exec = promisify(execFile);
const skip = lacksPostgres() || lacks(program('pg_dump'), 'pg_dump');

describe.skipIf(skip)(
  'a dump that is restored under a running replica',
  { timeout: 120_000 },
  () => {
    const cluster = postgresCluster();
    const shelf = async (app) =>
      (await app.allEntries('/opds/new')).map(({ id, title }) => [id, title]);

    it.each([
      ['at once', 0],
      ['after a minute', MINUTE],
    ])('changes no id and loses no book, with a refresh %s', async (_, delay) => {
      const url = await cluster.freshDatabase();
      const catalog = await mockCatalog({ books: 45, pageSize: 20 });
      const path = put(tempDir(), { 'emma.epub': epub('Emma') });
      const feeds = [
        { name: 'Home', url: catalog.url },
        { name: 'Books', path },
      ];
      const app = await aggregator({ storage: { url }, feeds });
      await app.post('/opds/refresh').expect(200);
      const dump = join(tempDir(), 'dump');
      await exec('pg_dump', ['--format=custom', '--file', dump, url]);
      catalog.books.unshift({ title: 'Since the dump' });
      put(path, { 'sanditon.epub': epub('Sanditon') });
      await app.post('/opds/refresh').expect(200);
      const before = await shelf(app);
      expect(before).toHaveLength(48);

      await exec('pg_restore', ['--clean', '--single-transaction', '--dbname', url, dump]);
      await app.clock.advance(delay);
      await app.post('/opds/refresh').expect(200);
      expect(await shelf(app)).toEqual(before);
      await app.clock.advance(MINUTE);
      const restarted = await app.restart();
      await until(async () => expect(await shelf(restarted)).toEqual(before));
    });
  },
);
