import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseFeed } from '../../src/opds/parse/parse-document.js';
import { systemNetwork } from '../../src/upstream/remote/network/network.js';
import { aggregator } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { lacks, materialDir, program } from '../support/prerequisites.js';
import { atom, staticSource } from '../support/static-source.js';
import { atomProblems, opds2Problems, readWithThorium } from '../support/validators.js';

const read = (path) => readFileSync(join(materialDir, 'data', path));
const LINKED_HOST = /((?:href|xml:base)["']?\s*[=:]\s*["'])https?:\/\/[^/"']+/g;
const ONLY_LOOPBACK = {
  resolve: async () => ['127.0.0.1'],
  connect: (target, signal) =>
    systemNetwork.connect({ ...target, addresses: ['127.0.0.1'] }, signal),
};

const isAcquisition = ({ rel }) => /acquisition|^(preview|buy|borrow|subscribe)$/.test(rel);

describe.skipIf(lacks(materialDir && program('jing'), 'the captured feeds and jing'))(
  'captured feeds',
  () => {
    it('come through the server whole, sealed and valid, in both formats', {
      timeout: 300_000,
    }, async () => {
      const feeds = JSON.parse(read('feeds.json')).filter(
        ({ kind }) => !['opensearch', 'auth'].includes(kind),
      );
      const upstream = await staticSource({ '/opds': atom('') });
      const settings = { feeds: [{ name: 'Home', url: upstream.url }] };
      const app = await aggregator(settings, { network: ONLY_LOOPBACK });
      const documents = {};

      for (const { file, entries, firstTitle, acquisitionLinks, quirks } of feeds) {
        const text = read(`feeds/${file}`)
          .toString('latin1')
          .replace(LINKED_HOST, `$1${upstream.origin}`);
        const bytes = Buffer.from(text, 'latin1');
        upstream.pages[`/opds/${file}`] = (_, response) => response.end(bytes);
        const titles = parseFeed({ bytes, url: upstream.url }).entries.map(({ title }) => title);
        // The list counts by rel, so it misses the one download of each such entry.
        const hasOddRels = quirks.includes('download link without acquisition rel');
        const expectLinks = (links) => {
          const count = links.filter(isAcquisition).length;
          if (hasOddRels) expect(count, file).toBeGreaterThanOrEqual(entries);
          else expect(count, file).toBe(acquisitionLinks);
        };

        const feed = await app.feed(`/opds/source/home/${file}?limit=500`);
        // The list leaves a registry's catalogs uncounted.
        if (!quirks.some((quirk) => quirk.includes('not counted'))) {
          expect([feed.titles.length, feed.titles[0] ?? null], file).toEqual([entries, firstTitle]);
        }
        expect(feed.titles, file).toEqual(titles);
        expectLinks(feed.entries.flatMap(({ links }) => links));
        documents[file] = feed.xml;

        const json = String(await app.bytes(`/opds/v2/source/home/${file}?limit=500`));
        expect(opds2Problems(json), file).toEqual([]);
        const { folders, books } = readWithThorium(json);
        expect([...folders, ...books].map(({ title }) => title).sort(), file).toEqual(
          titles.toSorted(),
        );
        expectLinks(books.flatMap(({ links }) => links));

        expect(feed.xml + json, file).not.toMatch(
          /href"?[=:]"(?!\/opds|data:image)|KAVITA_API_KEY|127\.0\.0\.1/,
        );
      }
      expect(Object.keys(documents).length).toBeGreaterThan(70);
      expect(atomProblems(documents)).toEqual([]);
    });

    it('sit beside shelves and results that are valid too', async () => {
      const upstream = await mockCatalog({
        books: [
          {
            title: 'Dune & <Co>',
            author: 'Frank Herbert',
            series: 'Dune',
            subjects: ['SF'],
            language: 'en',
            isbn: '0441013597',
          },
        ],
      });
      const app = await aggregator({ feeds: [{ name: 'Home', url: upstream.url }] });
      await app.post('/opds/refresh').expect(200);
      const documents = {};
      for (const path of [
        '',
        '/all',
        '/new',
        '/authors',
        '/series?name=Dune',
        '/wanted',
        '/search?q=dune',
      ]) {
        documents[`feed${path}`] = (await app.feed(`/opds${path}`)).xml;
        expect(opds2Problems(String(await app.bytes(`/opds/v2${path}`))), path).toEqual([]);
      }
      expect(atomProblems(documents)).toEqual([]);
    });
  },
);
