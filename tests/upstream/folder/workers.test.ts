import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { walk } from '../../../src/upstream/folder/disk/walk.js';
import { Workers } from '../../../src/upstream/folder/work/workers.js';
import { tempDir } from '../../support/temp-dir.js';
import { put } from './folders.js';
import { epub } from './little-books.js';

function workersWithABook() {
  const closing = new AbortController();
  onTestFinished(() => closing.abort());
  const root = put(tempDir(), { 'a.epub': epub('Emma') });
  return { workers: new Workers(closing.signal), closing, book: { root, ...walk(root).files[0] } };
}

it('gives up on a file that takes too long, and reads the next', async () => {
  const { workers, book } = workersWithABook();
  await expect(workers.run('read', book, 0)).rejects.toThrow('takes more than 30 s to read');
  expect((await workers.run('read', book)).facts.title).toBe('Emma');
});

it('blames no file for being closed', async () => {
  const { workers, closing, book } = workersWithABook();
  const reading = workers.run('read', book);
  setImmediate(() => closing.abort());
  await expect(reading).rejects.toMatchObject({ name: 'AbortError' });
});

it('keeps paths out of its errors', async () => {
  const { workers, book } = workersWithABook();
  const gone = { ...book, root: join(book.root, 'gone') };
  await expect(workers.run('read', gone)).rejects.toThrow(/^can't be opened \(ENOENT\)$/);
});
