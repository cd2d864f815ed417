import { describe, expect, it } from 'vitest';
import { auth, household } from '../http/household/household.js';
import { lacksChromium, seriousViolations, useChromium } from '../support/browser.js';
import { BOOKS, reader } from './reader.js';

describe.skipIf(lacksChromium())('in a browser', { timeout: 180_000 }, () => {
  const newPage = useChromium();

  async function browsing(headers = {}) {
    const finds = [{ title: 'Moby Dick', author: 'Herman Melville' }];
    const { app } = await household({
      Home: { books: BOOKS },
      Far: { books: finds, feed: { poll_depth: 0 } },
    });
    const viewport = { width: 600, height: 800 };
    const page = await newPage(app, { viewport, extraHTTPHeaders: headers });
    const go = async (role, name) => {
      const navigated = page.waitForEvent('load');
      await page.getByRole(role, { name, exact: true }).first().click();
      await navigated;
    };
    return {
      ...{ ann: reader(app), page },
      tap: (name) => go('button', name),
      open: (name) => go('link', name),
      pressed: () => page.locator('[aria-pressed=true] bdi').allTextContents(),
      async shows(text) {
        expect(await page.locator('main').innerText()).toMatch(text);
        expect(await seriousViolations(page)).toEqual([]);
      },
    };
  }

  it('a device marks, shelves, follows and wants without a password', async () => {
    const { ann, page, tap, open, pressed, shows } = await browsing();
    const { token } = (await ann.post('/api/devices').send({ name: 'Kobo' })).body;
    const visit = (path) => page.goto(`/k/${token}${path}`);
    await visit(`/book/${await ann.keyOf('Emma')}`);
    await tap('Reading');
    await page.getByText('New shelf').click();
    await page.getByLabel('Name of a new shelf').fill('Trip');
    await tap('Add');
    expect(await pressed()).toEqual(['Reading', 'Trip']);
    await shows(/Emma/);
    await tap('Trip');
    expect(await pressed()).toEqual(['Reading']);

    await open('Jane Austen');
    await shows(/Follow/);
    await tap('Follow');
    await shows(/Jane Austen.*2 books/s);
    await open('Sync or edit');
    await page.getByLabel('Query').fill('autor:austen');
    await tap('Save');
    await shows(new RegExp(`${token}/opds/shelves/.*"autor" is not a field`, 's'));

    await visit('/search?q=moby');
    await shows(/Shelve/);
    await open('Shelve or want Moby Dick');
    await shows(/joins your library/);
    await tap('Trip');
    expect([page.url(), await pressed()]).toEqual([expect.stringContaining('/book/'), ['Trip']]);
    await tap('Trip');
    await shows(/No books on this shelf yet/);
    await visit('/search?q=Dune: Herbert');
    await tap('Follow');
    await shows(/1 book\b/);

    await visit('/reading');
    await shows(/Emma/);
    await tap('Take off this list');
    expect(await ann.status('Emma')).toBe('none');
    await open('Wanted');
    await page.getByLabel('Title or ISBN').fill('Ubik');
    await tap('Want it');
    await shows(/Missing.*Ubik/s);
    await tap('Remove Ubik');
    expect(await ann.json('/api/wanted')).toEqual({ books: [] });
  });

  it('a reader exports, deletes a shelf, and imports it again', async () => {
    const login = Buffer.from(`${auth.username}:${auth.password}`).toString('base64');
    const { ann, page, tap, open, shows } = await browsing({ authorization: `Basic ${login}` });
    const id = await ann.shelf({ name: 'Trip' }, 'Emma');
    await page.goto('/shelves');
    await shows(/Trip/);
    await page.getByLabel('Name').fill('trip');
    await tap('Make the shelf');
    await shows(/another of your shelves/);
    await open('Cancel');
    const saved = page.waitForEvent('download');
    await page.getByRole('link', { name: /^Export/ }).click();
    const file = await (await saved).path();

    await page.goto(`/shelves/${id}/settings`);
    await page.getByText('Delete this shelf').click();
    await tap('Delete Trip');
    await shows(/No shelves yet/);
    await page.getByLabel('Exported file').setInputFiles(file);
    await tap('Import');
    await shows(/Imported 1 shelf and 1 book/);
  });
});
