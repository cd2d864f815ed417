import { describe, expect, it } from 'vitest';
import { fingerprint } from '../../src/base/hash.js';
import { CrawlBudget } from '../../src/poller/crawl/crawl-budget.js';
import { source } from '../support/source.js';

const newBudget = () => new CrawlBudget(source('http://127.0.0.1/opds'));

describe("a crawl's budget", () => {
  it('ends at 50,000 pages', () => {
    const budget = newBudget();
    while (!budget.exhausted()) budget.countPage();
    expect(budget.progress.pages).toBe(50_000);
    expect(budget.exhausted()).toContain('50,000 pages');
  });

  it("ends at a million entries that aren't books", () => {
    const budget = newBudget();
    budget.countEntries({ identities: Array(1_000_000).fill(1), books: [] });
    expect(budget.exhausted()).toContain('1,000,000 folders');
  });

  it('counts distinct books exactly', () => {
    const budget = newBudget();
    const identities = [
      0,
      ...Array.from({ length: 30_000 }, (_, n) => fingerprint(`${n % 20_000}`)),
    ];
    budget.countEntries({ identities, books: [...identities.keys()] });
    expect(budget.progress.books).toBe(20_001);
  });
});
