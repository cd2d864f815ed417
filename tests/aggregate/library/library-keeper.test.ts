import { describe, expect, it, vi } from 'vitest';
import { Rel } from '../../../src/opds/links.js';
import { StoreError } from '../../../src/store/store.js';
import { book, booksOf, shelving } from './shelving.js';

const titles = (library, request) => booksOf(library, request).map(({ title }) => title);
const [emma, dune] = [book('Emma', 'Jane Austen'), book('Dune', 'Frank Herbert')];

describe('updates', () => {
  it('start from an empty library', async () => {
    const { keeper } = await shelving();
    expect([keeper.ready, titles(keeper.current, { query: 'emma' })]).toEqual([false, []]);
    await keeper.update([]);
    expect([keeper.ready, keeper.current.size]).toEqual([true, 0]);
  });

  it('follow each crawl, and leave the library that a request holds as it was', async () => {
    const { crawl } = await shelving();
    const before = await crawl({ a: [emma] });
    expect(titles(await crawl({ a: [dune] }))).toEqual(['Dune']);
    expect(titles(before)).toEqual(['Emma']);
  });

  it('do nothing when no version changed', async () => {
    const { crawl, keeper } = await shelving();
    const before = await crawl({ a: [emma] });
    expect(await crawl({ a: [emma] })).toBe(before);
    expect(keeper.revision).toBe(1);
  });

  it('share one build when they overlap', async () => {
    const { keeper, snapshot } = await shelving();
    const [older, newer] = [await snapshot('a', [emma]), await snapshot('a', [dune])];
    await Promise.race([keeper.update([older]), keeper.update([newer])]);
    expect([keeper.revision, titles(keeper.current)]).toEqual([1, ['Dune']]);
  });

  it('keep the library when a page is missing, and recover', async () => {
    const { crawl, keeper, snapshot, store } = await shelving();
    await crawl({ a: [emma] });
    const broken = await snapshot('a', [dune]);
    await store.delete(await store.keys(`page:a:${broken.version}`));
    await expect(keeper.update([broken])).rejects.toThrow(StoreError);
    expect(titles(keeper.current)).toEqual(['Emma']);
    expect(titles(await crawl({ a: [dune] }))).toEqual(['Dune']);
  });

  it('end when the keeper stops while it waits for the lock', async () => {
    const { keeper, snapshot, store, clock } = await shelving();
    const lock = await store.tryLock('ledger');
    const update = keeper.update([await snapshot('a', [emma])]);
    await vi.waitFor(() => expect(clock.pending()).toContain(200));
    await Promise.all([keeper.stop(), update, lock.release()]);
    expect(keeper.ready).toBe(false);
  });
});

describe('cards', () => {
  const many = Array.from({ length: 1100 }, (_, at) => book(`Book ${at} of Many`, 'X'));

  it('spare a restart the entries', async () => {
    const { crawl, restart, pages } = await shelving();
    const before = booksOf(await crawl({ a: many }));
    const scan = vi.spyOn(pages, 'scan');
    expect(booksOf((await restart()).current)).toEqual(before);
    expect(scan).not.toHaveBeenCalled();
  });

  it('are derived again where some are missing', async () => {
    const { crawl, restart, store } = await shelving();
    const before = booksOf(await crawl({ a: many }), { offset: 400 });
    await store.delete((await store.keys('page:')).filter((key) => /cards\d+:1:/.test(key)));
    expect(booksOf((await restart()).current, { offset: 400 })).toEqual(before);
  });

  it('need not be written for the build to succeed', async () => {
    const { keeper, snapshot, store } = await shelving();
    const crawled = await snapshot('a', many);
    const set = store.set.bind(store);
    vi.spyOn(store, 'set').mockImplementation((records) =>
      records[0][0].includes('cards') ? Promise.reject(new StoreError('disk full')) : set(records),
    );
    await keeper.update([crawled]);
    expect(keeper.current.size).toBe(1100);
  });
});

describe('downloads', () => {
  const popular = { downloaded: true, sort: [{ by: 'downloads', descending: true }] };

  it('are counted across replicas and restarts', async () => {
    const { crawl, keeper, restart } = await shelving();
    const [first, second] = booksOf(await crawl({ a: [dune, emma, book('Kim', 'Kipling')] }));
    await keeper.recordDownload(first.id);
    const other = await restart();
    await Promise.all([other.recordDownload(second.id), other.recordDownload(second.id)]);
    expect(titles(keeper.current, popular)).toEqual(['Emma', 'Dune']);
    expect(titles(other.current, popular)).toEqual(['Emma', 'Dune']);
  });
});

describe('live hits', () => {
  const folder = (title, description) => ({
    slug: 'gutenberg',
    entry: {
      id: title,
      title,
      description,
      links: [{ rel: Rel.subsection, href: 'http://g.test/' }],
    },
  });
  const search = async (query, live) => {
    const library = await (await shelving()).crawl({
      a: [emma, book('Emma and I', 'Hocken'), book('Notes', '')],
    });
    return library.find({ query, offset: 0, limit: 10, facets: ['source'] }, live);
  };

  it('join the book that they are copies of', async () => {
    const hit = { slug: 'b', entry: book('EMMA', 'Austen, Jane') };
    const { total, hits } = await search('emma', [hit]);
    expect(total).toBe(2);
    expect(hits[0]).toMatchObject({ book: { title: 'Emma' }, live: [hit] });
  });

  it('are known again when they were crawled, even with no author', async () => {
    expect((await search('notes', [{ slug: 'a', entry: book('Notes', '') }])).total).toBe(1);
  });

  it('merge with each other', async () => {
    const live = [
      { slug: 'b', entry: dune },
      { slug: 'b', entry: dune },
      { slug: 'c', entry: book('Dune', 'Herbert, Frank', { format: 'pdf' }) },
    ];
    const { hits, facets } = await search('dune', live);
    expect(hits).toMatchObject([
      { metadata: { formats: ['epub', 'pdf'] }, live: [live[0], live[2]] },
    ]);
    expect(facets.source.map(({ value }) => value)).toEqual(['b', 'c']);
  });

  it('rank folders by title, and merge none', async () => {
    const { hits } = await search('emma', [
      folder('Authors', '5 names'),
      folder('Emma', 'Jane Austen'),
    ]);
    expect(hits.map(({ metadata }) => metadata.title)).toEqual([
      'Emma',
      'Emma',
      'Emma and I',
      'Authors',
    ]);
  });

  it('come last when they are from a later page', async () => {
    const { hits } = await search('emma', [
      { slug: 'b', entry: book('Emma', 'Mori'), trailing: true },
    ]);
    expect(hits.at(-1).metadata.authors).toEqual(['Mori']);
  });
});
