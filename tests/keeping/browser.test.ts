import { describe, expect, it } from 'vitest';
import { systemClock } from '../../src/base/clock.js';
import { aggregator } from '../support/aggregator.js';
import { lacksChromium, seriousViolations, useChromium } from '../support/browser.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { coverWidths, untilStatus } from './keeping.js';

describe.skipIf(lacksChromium())('in a browser, with a source that never answers', () => {
  const newPage = useChromium();

  it('a page of 60 books loads without it, and a failed download leads back', async () => {
    const upstream = await mockCatalog({ books: 60 });
    const app = await aggregator(
      { feeds: [{ name: 'Home', url: upstream.url }] },
      { clock: systemClock },
    );
    await untilStatus(app, { state: 'ok' });
    upstream.intercept(() => true);
    const page = await newPage(app);
    for (const _ of ['first', 'second']) {
      await page.goto('/all');
      expect(await coverWidths(page)).toEqual(Array(60).fill(80));
    }

    await untilStatus(app, { reachable: false });
    await page.goto('/');
    expect(await seriousViolations(page)).toEqual([]);
    await page.getByRole('link', { name: 'See what can be downloaded now' }).click();
    expect(await page.locator('.covers li').count()).toBe(0);
    await page.goto('/all');
    await page.locator('.covers a').first().click();
    const book = page.url();
    expect(await seriousViolations(page)).toEqual([]);
    await page.getByRole('link', { name: /Download EPUB/ }).click();
    expect(await page.textContent('.message')).toContain('Home: the server is not answering');
    await page.getByRole('link', { name: 'Go back' }).click();
    expect(page.url()).toBe(book);
    await page.goto('/status');
    expect(await seriousViolations(page)).toEqual([]);
  });
});
