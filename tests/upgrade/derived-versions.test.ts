import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { batchOf } from '../../src/aggregate/library/cards/card-batch.js';
import { DERIVED_VERSIONS } from '../../src/base/derived-versions.js';
import { digest } from '../../src/base/hash.js';
import { readFileName } from '../../src/opds/file-names/read-file-name.js';
import { writeKepub } from '../../src/proxy/kepub/write-kepub.js';
import { readBook } from '../../src/upstream/folder/formats/read-book.js';
import { readFeed } from '../../src/upstream/profiles/read-feed.js';
import { raw } from '../opds/documents.js';
import { tempDir } from '../support/temp-dir.js';
import { inMemory } from '../upstream/folder/little-books.js';
import { BOOK_FILES, EPUB_FOR_KOBO, FEEDS, FILE_NAMES } from './derivation-inputs.js';

/** Each step's version, and the hash of what that version makes of the fixed inputs. */
const RECORDED = {
  entries: '3 ZU18RDD8wUqSBoh6',

  cards: '4 ZoBXe3W9CyJVrS6h',

  fileMetadata: '3 4h51t2ju0268pT7A',

  kepubs: '3 hFVfOfZfktgKKSpW',
};

const feeds = () => FEEDS.map((text) => readFeed(raw(text)));

async function kepubFiles() {
  const [from, to] = ['book.epub', 'book.kepub'].map((name) => join(tempDir(), name));
  writeFileSync(from, EPUB_FOR_KOBO);
  await writeKepub(from, to);
  // Unpacked, since the compressed bytes depend on the version of zlib.
  const files = Object.entries(unzipSync(readFileSync(to)));
  return Object.fromEntries(files.map(([name, bytes]) => [name, strFromU8(bytes)]));
}

const STEPS = {
  entries: () => [
    feeds(),
    FILE_NAMES.map((path) => path.split('/')).map((names) => readFileName(names.pop(), names)),
  ],
  cards: () => Promise.all(feeds().map(({ entries }) => batchOf(entries, { slug: 'a', key: 'k' }))),
  fileMetadata: () =>
    Promise.all(Object.entries(BOOK_FILES).map(([name, file]) => readBook(name, inMemory(file)))),
  kepubs: kepubFiles,
};

it.each(Object.entries(DERIVED_VERSIONS))(
  'raises the version of %s with their output',
  async (step, version) => {
    const hash = digest(JSON.stringify(await STEPS[step]()));
    const recorded = Number.parseInt(RECORDED[step], 10);
    const next = Math.max(version, recorded + 1);
    const advice =
      `Stored ${step} would now be derived differently. So that they are derived again:\n` +
      `  1. In src/base/derived-versions.ts, set  ${step}: ${next}\n` +
      `  2. In RECORDED in this file, set  ${step}: '${next} ${hash}'\n` +
      `If you changed only the inputs, keep the version and record '${recorded} ${hash}'.\n`;
    expect(`${version} ${hash}`, advice).toBe(RECORDED[step]);
  },
);

it('numbers the sentences of a kepub as every release has', async () => {
  const chapter = (await kepubFiles())['OPS/one.xhtml'];
  const spans = [...chapter.matchAll(/id="kobo\.([\d.]+)">([^<]*)/g)];
  const advice =
    'Devices keep places by these numbers, so a new version must not move them. Undo it.';
  expect(spans.map(([, id, text]) => `${id} ${text.trim()}`).join('|'), advice).toBe(
    '1.1 One|2.1 It rained.|2.2 “Did it?”|2.3 she asked&#8230;|2.4 Yes!|2.5 It did.|3.1 |4.1 |5.1 Salt.|5.2 Tar.|5.3 Rope|6.1 Mr.|6.2 Reed|6.3 The end.|6.4 Truly.',
  );
});
