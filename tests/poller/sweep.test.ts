import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE } from '../../src/base/clock.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { source } from '../support/source.js';
import { crawled, gate, numberedTitles, polling, soon } from './polling.js';

const shift = (catalog) => catalog.books.push(catalog.books.shift());

describe('old pages', () => {
  it('stay for some minutes, then go with what was derived from them', async () => {
    const catalog = await mockCatalog({ books: 120 });
    const { store, snapshot, titles, refresh, advance } = await crawled(source(catalog.url));
    const old = snapshot();
    const size = (await store.keys('page:')).length;
    await store.set([[`page:home:${old.listings[1].pages[0].key}:cards`, '[]']]);
    shift(catalog);
    await refresh();
    await advance(5 * MINUTE);
    expect(await titles(old)).toEqual(numberedTitles(120));
    await advance(5 * MINUTE);
    expect(await store.keys('page:')).toHaveLength(size);
    expect(await titles()).toHaveLength(120);
  });

  it('stay for as long as the library is being replaced', async () => {
    const catalog = await mockCatalog({ books: 120 });
    let indexing: ReturnType<typeof gate> | undefined;
    const { snapshot, titles, refresh, clock, changes } = await crawled(source(catalog.url), {
      onChange: () => indexing?.passed,
    });
    const old = snapshot();
    indexing = gate();
    shift(catalog);
    const refreshing = refresh();
    await soon(() => changes).toHaveLength(2);
    await clock.advance(HOUR);
    expect(await titles(old)).toHaveLength(120);
    indexing.open();
    await refreshing;
    expect(await titles(old)).toHaveLength(120);
  });

  it('stay when a later crawl has use for them again', async () => {
    const catalog = await mockCatalog({ books: 120 });
    const { titles, refresh, advance } = await crawled(source(catalog.url));
    shift(catalog);
    await refresh();
    catalog.books.unshift(catalog.books.pop());
    await refresh();
    await advance(HOUR);
    expect(await titles()).toEqual(numberedTitles(120));
  });

  it("don't pile up when changing repolls follow each other closely", async () => {
    const catalog = await mockCatalog({ books: 120 });
    const { store, refresh } = await crawled(source(catalog.url));
    const sizes = [];
    for (let round = 0; round < 10; round++) {
      shift(catalog);
      await refresh();
      sizes.push((await store.keys('')).length);
    }
    expect(new Set(sizes.slice(1)).size).toBe(1);
  });
});

describe('a removed source', () => {
  const lasting = ['downloads:1', 'ledger:home', 'secret'];

  async function twoSources() {
    const catalog = await mockCatalog();
    const kept = source(catalog.url, { slug: 'home-2' });
    const running = await polling([source(catalog.url), kept]);
    await running.idle();
    await running.store.set(lasting.map((key) => [key, '1']));
    const keys = await running.store.keys('');
    const left = keys.filter((key) => key.includes('home-2') || !/^[prs]\w+:home/.test(key));
    expect(left).toEqual(expect.arrayContaining(lasting));
    return { ...running, kept, keys, left };
  }

  it('is cleared away at the next start, but for what no crawl can rebuild', async () => {
    const { stop, storage, kept, left } = await twoSources();
    await stop();
    const { store } = await crawled(kept, { storage });
    expect(await store.keys('')).toEqual(left);
  });

  it('is cleared away some minutes after a reload', async () => {
    const { configure, advance, store, kept, keys, left } = await twoSources();
    await configure([kept]);
    await advance(5 * MINUTE);
    expect(await store.keys('')).toEqual(keys);
    await advance(5 * MINUTE);
    expect(await store.keys('')).toEqual(left);
  });
});
