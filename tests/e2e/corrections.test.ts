import { describe, expect, it } from 'vitest';
import { auth, household } from '../http/household/household.js';
import { writeConfig } from '../support/aggregator.js';
import { lacksChromium, seriousViolations, useChromium } from '../support/browser.js';
import { serverProcess } from '../support/command.js';
import { mockCatalog } from '../support/mock-catalog.js';
import { lacksPostgres, postgresCluster } from '../support/postgres.js';
import { tempDir } from '../support/temp-dir.js';
import { until } from '../support/until.js';

const emna = { id: 'e1', title: 'Emna', author: 'Jane Austen', isbn: '9780141439587' };
const dune = { title: 'Dune', author: 'Frank Herbert', description: 'Spice and sand.' };

describe.skipIf(lacksPostgres())('on two replicas', { timeout: 180_000 }, () => {
  const cluster = postgresCluster();

  it('corrections and a shelved find outlive a kill and changes at the source', async () => {
    const home = await mockCatalog({ books: [emna, dune, { title: 'Junk', author: 'Nobody' }] });
    const shop = await mockCatalog({ books: [{ title: 'Kim', author: 'Rudyard Kipling' }] });
    const feeds = [
      { name: 'Home', url: home.url },
      { name: 'Shop', url: shop.url, poll_depth: 0 },
    ];
    const settings = { server: { auth }, storage: { url: await cluster.freshDatabase() }, feeds };
    const replica = () => serverProcess(['--config', writeConfig(tempDir(), settings)], { auth });
    const [one, other] = await Promise.all([replica(), replica()]);
    await one.post('/opds/refresh').expect(200);
    const docs = async (server, query = '') =>
      (await server.json(`/search.json?sort=title&${query}`)).docs;
    const books = async (server) => (await docs(server)).map(({ key, title }) => `${key} ${title}`);
    await until(async () => expect(await books(other)).toHaveLength(3));

    const [, { key: book }, { key: junk }] = await docs(one);
    const [{ key: find }] = await docs(one, 'q=kipling&live=true');
    const { body: shelf } = await other.post('/api/shelves').send({ name: 'Finds' }).expect(201);
    await Promise.all([
      one
        .post('/api/corrections')
        .send({ kind: 'edit', book, fields: { title: 'Emma' } })
        .expect(201),
      other.post('/api/corrections').send({ kind: 'hide', book: junk }).expect(201),
      other.put(`/api/shelves/${shelf.id}/books/${find}`).expect(204),
    ]);
    await other.kill('SIGKILL');
    await until(async () =>
      expect(await one.allTitles('/opds/all')).toEqual(['Dune', 'Emma', 'Kim']),
    );
    const corrected = await books(one);

    const [next, listed] = [await replica(), home.books.splice(0)];
    home.books.push(dune);
    await next.post('/opds/refresh/home').expect(200);
    expect(await next.allTitles('/opds/all')).toEqual(['Dune', 'Kim']);
    home.books.push({ ...emna, id: 'e2', title: 'Emna, a Novel' }, { ...listed[2], id: 'j2' });
    await one.post('/opds/refresh/home').expect(200);
    for (const server of [one, next]) {
      await until(async () => expect(await books(server)).toEqual(corrected));
      expect(await server.allTitles(`/opds/shelves/${shelf.id}`)).toEqual(['Kim']);
    }
  });
});

describe.skipIf(lacksChromium())('in a browser', { timeout: 180_000 }, () => {
  const newPage = useChromium();

  it('the owner edits, splits, joins and undoes, on accessible pages', async () => {
    const { app } = await household({
      Home: {
        books: [{ ...dune, title: 'Dune Mesiah' }, emna, { ...emna, id: 'e2', isbn: undefined }],
      },
      Attic: {
        books: [{ ...dune, title: 'Dune Mesiah', formats: ['pdf'], subjects: ['Deserts'] }],
      },
    });
    const authorization = `Basic ${Buffer.from(`${auth.username}:${auth.password}`).toString('base64')}`;
    const page = await newPage(app, {
      extraHTTPHeaders: { authorization },
      viewport: { width: 600, height: 800 },
    });
    const tap = async (role, name) => {
      await page.getByRole(role, { name }).first().click();
      await page.waitForLoadState();
      expect(await seriousViolations(page)).toEqual([]);
    };
    await page.goto('/all');
    await tap('link', 'Dune Mesiah');
    await tap('link', 'Correct this book');
    await page.getByLabel('Title').fill('Dune Messiah');
    await tap('button', 'Save');
    await page.getByText('What each source says').click();
    await tap('button', 'split off Attic');
    expect(await app.allTitles('/opds/all')).toEqual([
      'Dune Mesiah',
      'Dune Messiah',
      'Emna',
      'Emna',
    ]);

    await page.goto('/corrections');
    await tap('link', 'Likely duplicates');
    await tap('button', 'Join');
    await tap('link', 'Corrections');
    await tap('link', 'Rename an author');
    await tap('link', 'Cancel');
    await tap('button', 'Undo this split');
    expect(await app.allTitles('/opds/all')).toEqual(['Dune Messiah', 'Emna']);
  });
});
