import { cpSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { systemClock } from '../../../src/base/clock.js';
import { open } from '../../store/open.js';
import { aggregator } from '../../support/aggregator.js';
import { lacksPostgres, postgresCluster } from '../../support/postgres.js';
import { tempDir } from '../../support/temp-dir.js';
import { until } from '../../support/until.js';
import { many, put, rescan, served, statusOf, titlesOf } from './folders.js';
import { epub } from './little-books.js';

const FILES = { 'Austen/emma.epub': epub('Emma'), 'Austen/sanditon.epub': epub('Sanditon') };

/** What a reader may have saved: a sub-folder, a file in it, and the ids in All books. */
async function saved(app) {
  const folder = await app.open('/opds/source/books', 'Austen');
  const file = (await app.feed(folder)).entry('Emma').files[0].href;
  const ids = (await app.allEntries('/opds/all')).map(({ id }) => id);
  return { folder, file, ids };
}

describe('a folder', () => {
  it('keeps its links and ids when it is moved, and then renamed', async () => {
    const { app, root } = await served(FILES);
    const before = await saved(app);
    const path = join(tempDir(), 'elsewhere');
    renameSync(root, path);
    for (const name of ['Books', 'Attic']) {
      await app.reload({ feeds: [{ name, path }] });
      await rescan(app);
      expect((await app.feed(before.folder)).titles).toEqual(['Emma', 'Sanditon']);
      expect(await app.bytes(before.file)).toEqual(Buffer.from(FILES['Austen/emma.epub']));
      expect((await app.allEntries('/opds/all')).map(({ id }) => id)).toEqual(before.ids);
    }
  });

  it('is scanned at once when its path changes', async () => {
    const { app } = await served(FILES);
    const path = put(tempDir(), { 'other.epub': epub('Other') });
    await app.reload({ feeds: [{ name: 'Books', path }] });
    await until(async () => expect(await titlesOf(app)).toEqual(['Other']));
  });

  it("serves a mended book by its old link, but not another that took its file's name", async () => {
    const { app, root } = await served(FILES);
    const { entries } = await app.feed((await saved(app)).folder);
    const mended = epub('Emma: A Novel');
    put(root, {
      'Austen/emma.epub': mended,
      'Austen/sanditon.epub': epub('Dracula', { author: 'Bram Stoker' }),
    });
    await rescan(app);
    expect(await app.bytes(entries[0].files[0].href)).toEqual(mended);
    expect((await app.get(entries[1].files[0].href)).text).toContain('not in the folder');
  });

  it('leaves no record of its files once it is removed', async () => {
    const kept = { name: 'Kept', path: put(tempDir(), { 'other.epub': epub('Other') }) };
    const { app } = await served(FILES, [kept]);
    const restarted = await app.restart({ feeds: [kept] });
    await rescan(restarted);
    await restarted.close();
    const keys = await (await open({ dir: app.dir })).keys('folder:');
    expect(keys).toEqual([expect.stringMatching(/^folder:kept:/)]);
  });
});

describe.skipIf(lacksPostgres())('a folder on two replicas', { timeout: 60_000 }, () => {
  const cluster = postgresCluster();
  const replica = (url, path) =>
    aggregator({ storage: { url }, feeds: [{ name: 'Books', path }] }, { clock: systemClock });

  it('has the same links wherever it is mounted, and new files in its sub-folders', async () => {
    const url = await cluster.freshDatabase();
    const [here, there] = [put(tempDir(), FILES), put(tempDir(), FILES)];
    const [one, other] = [await replica(url, here), await replica(url, there)];
    for (const app of [other, one]) await rescan(app);
    const links = await saved(one);
    expect(await saved(other)).toEqual(links);
    cpSync(put(here, { 'Austen/persuasion.epub': epub('Persuasion') }), there, { recursive: true });
    await rescan(one);
    await until(async () => expect(await titlesOf(other)).toContain('Persuasion'));
    expect((await other.feed(links.folder)).titles).toEqual(['Emma', 'Persuasion', 'Sanditon']);
  });

  it('forgets vanished books on both when the owner tells one', async () => {
    const url = await cluster.freshDatabase();
    const share = put(join(tempDir(), 'share'), many(100));
    const replicas = [await replica(url, share), await replica(url, share)];
    for (const app of replicas) await rescan(app);
    renameSync(share, `${share}-away`);
    put(share, FILES);
    for (const app of replicas) await app.post('/opds/refresh').expect(502);
    await replicas[0].post('/opds/refresh/books?forget=missing').expect(200);
    await rescan(replicas[1]);
    for (const app of replicas)
      await until(async () => expect(await titlesOf(app)).toHaveLength(2));
  });

  it('loses no book to the one whose disk was never mounted', async () => {
    const url = await cluster.freshDatabase();
    const mountPoint = join(tempDir(), 'books');
    mkdirSync(mountPoint);
    const unmounted = await replica(url, mountPoint);
    await rescan(unmounted);
    await rescan(await replica(url, put(tempDir(), FILES)));
    await until(async () => expect(await titlesOf(unmounted)).toHaveLength(2));
    await unmounted.post('/opds/refresh').expect(502);
    expect((await statusOf(unmounted)).error).toContain('not mounted');
    expect(await titlesOf(unmounted)).toEqual(['Emma', 'Sanditon']);
  });
});
