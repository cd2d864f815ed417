import { expect, it } from 'vitest';
import { RereadCache } from '../../src/store/reread-cache.js';

const PAGE = 'x'.repeat(100_000);
const ON_TRIAL = 5;
const newCache = () => new RereadCache<string>(10 * PAGE.length, (text) => text.length);

function walk(cache: RereadCache<string>, name: string, pages: number) {
  for (let page = 0; page < pages; page++) cache.set(`${name} ${page}`, PAGE);
}

it.each([PAGE, PAGE.repeat(8)].map((page) => [page.length, page]))(
  'answers a GET from the HEAD before it, with %i bytes',
  (_, page) => {
    const cache = newCache();
    cache.set('page', page);
    expect(cache.get('page')).toBe(page);
  },
);

it('keeps a page that had to be made twice, through a walk of any length', () => {
  const cache = newCache();
  cache.set('shelf', PAGE);
  walk(cache, 'first', 50);
  expect(cache.get('shelf')).toBeUndefined();
  cache.set('shelf', PAGE);
  walk(cache, 'second', 5000);
  expect(cache.get('shelf')).toBe(PAGE);
});

it('stays within its size', () => {
  const cache = newCache();
  walk(cache, 'page', 40);
  walk(cache, 'page', 50);
  const held = Array.from({ length: 50 }, (_, page) => cache.get(`page ${page}`)).filter(Boolean);
  expect(held).toHaveLength(10 + ON_TRIAL);
});
