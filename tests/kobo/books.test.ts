import { join } from 'node:path';
import { expect, it } from 'vitest';
import { household } from '../http/household/household.js';
import { BOOKS, reader } from '../shelves/reader.js';
import { addKobo } from './add-kobo.js';

async function synced(books = BOOKS) {
  const parts = await household({ Home: { books } });
  const kim = reader(parts.kim);
  const shelf = await kim.shelf({ name: 'Holiday' }, 'Emma', 'Dune');
  const kobo = await addKobo(kim);
  await kobo.sync();
  return { ...parts, kim, shelf, kobo, home: parts.upstreams.Home };
}

it('syncs the reader’s shelves and what they want or are reading, or else the chosen shelves', async () => {
  const { app, kim, kobo } = await synced([
    ...BOOKS,
    { title: 'Scan', author: 'A. N. Other', formats: ['pdf'] },
  ]);
  const shared = await reader(app).shelf({ name: 'Ours', shared: true }, 'Carrie', 'Scan');
  await kim.mark('Persuasion', 'want');
  expect(await kobo.sync()).toEqual({ NewEntitlement: 1 });
  expect(kobo.titles).toEqual(['Dune', 'Emma', 'Persuasion']);
  expect(kobo.shelves).toEqual({ Holiday: ['Dune', 'Emma'] });

  await kim
    .patch(`/api/devices/${kobo.device.id}`)
    .send({ shelves: [shared] })
    .expect(200);
  await kobo.sync();
  expect([kobo.titles, kobo.shelves]).toEqual([['Carrie'], { Ours: ['Carrie'] }]);
});

it('describes a book, gives its cover as a JPEG, and sends an edit without the entitlement', async () => {
  const dune = {
    ...BOOKS[2],
    language: 'de',
    year: 1965,
    description: 'Sand & spice',
    series: { name: 'Arrakis', position: 1.5 },
  };
  const { app, kobo, home } = await synced([BOOKS[0], dune]);
  const { metadata } = kobo.book('Dune');
  expect(metadata).toMatchObject({
    Contributors: ['Frank Herbert'],
    Description: 'Sand &amp; spice',
    Language: 'de',
    PublicationDate: '1965-01-01T00:00:00Z',
    Series: { Name: 'Arrakis', Number: 1.5, NumberFloat: 1.5 },
    DownloadUrls: [
      { Format: 'KEPUB', Size: expect.any(Number), Url: expect.stringContaining(kobo.endpoint) },
    ],
  });
  const cover = await kobo.cover('Dune');
  expect([cover.headers['content-type'], cover.bytes.toString('hex', 0, 2)]).toEqual([
    'image/jpeg',
    'ffd8',
  ]);

  dune.description = 'Worms';
  await app.post('/opds/refresh').expect(200);
  expect(await kobo.sync()).toEqual({ ChangedProductMetadata: 1 });
  expect(kobo.book('Dune').metadata).toEqual({ ...metadata, Description: 'Worms' });
  // No kepub can be made of this file, so it comes as it is.
  expect((await kobo.download('Dune')).bytes).toEqual(home.fileOf(dune));
});

it('removes a book that is taken off, also when the answer is lost, and brings it back', async () => {
  const { kim, shelf, kobo } = await synced();
  await kim.mark('Emma', 'read');
  await kim.unshelve(shelf, 'Emma');
  await kobo.page({ lose: true });
  expect(await kobo.sync()).toEqual({ ChangedEntitlement: 1, ChangedTag: 1 });
  expect(kobo.titles).toEqual(['Dune']);
  await kim.shelve(shelf, 'Emma');
  expect(await kobo.sync()).toEqual({ NewEntitlement: 1, ChangedTag: 1 });
  expect(kobo.book('Emma').state.StatusInfo.Status).toBe('Finished');
});

it('leaves a wanted book on the Kobo when it is finished or marked as unread there', async () => {
  const { kim, kobo } = await synced();
  for (const title of ['Carrie', 'Persuasion']) await kim.mark(title, 'reading');
  await kobo.sync();
  await kobo.report('Carrie', 'Finished', { percent: 100 });
  await kobo.report('Persuasion', 'ReadyToRead');
  expect([await kim.status('Carrie'), await kim.status('Persuasion')]).toEqual(['read', 'none']);
  expect(await kobo.sync()).toEqual({});
  await kim.mark('Carrie', 'none');
  expect(await kobo.sync()).toEqual({ ChangedEntitlement: 1 });
});

it('keeps a book off the Kobo that removed it, until it is shelved anew', async () => {
  const { kim, shelf, kobo } = await synced();
  await kobo.remove('Emma');
  await kobo.sync();
  expect([kobo.titles, await kim.on(shelf)]).toEqual([['Dune'], ['Dune', 'Emma']]);
  await kim.unshelve(shelf, 'Emma');
  await kim.shelve(shelf, 'Emma');
  await kobo.sync();
  expect(kobo.shelves).toEqual({ Holiday: ['Dune', 'Emma'] });
});

it('takes no book away that a source has lost, nor those of a query that has stopped working', async () => {
  const { app, kim, shelf, kobo, home } = await synced();
  const horror = await kim.shelf({ name: 'Horror', query: 'subject:horror' });
  await kim.shelf({ name: 'Austen', query: 'shelf:Holiday AND author:austen' });
  await kobo.sync();
  const lost = home.books.splice(3);
  await app.post('/opds/refresh').expect(200);
  expect(await kim.find('carrie')).toEqual([]);
  expect(await kobo.sync()).toEqual({});
  home.books.push(...lost);
  await app.post('/opds/refresh').expect(200);
  expect(await kobo.sync()).toEqual({});

  for (const id of [shelf, horror]) await kim.delete(`/api/shelves/${id}`).expect(204);
  await kobo.sync();
  expect([kobo.titles, kobo.shelves]).toEqual([['Emma'], { Austen: ['Emma'] }]);
});

it('removes what the reader may no longer see, and says no more of it', async () => {
  const { app, kobo, settingsWith } = await synced();
  const { id, metadata } = kobo.book('Dune');
  await app.reload(settingsWith({ hide: 'author:herbert' }));
  const { items } = await kobo.page();
  expect(kobo.titles).toEqual(['Emma']);
  expect(JSON.stringify(items)).not.toMatch(/Dune|Herbert/);
  for (const url of [
    kobo.address('library_metadata', { Ids: id }),
    kobo.address('image_url_template', { ImageId: metadata.CoverImageId, Width: 9, Height: 9 }),
    metadata.DownloadUrls[0].Url,
  ]) {
    expect((await kobo.send('GET', url)).status).toBe(404);
  }
});

it('keeps a book under its id when it is joined to another, and removes one that the owner hides', async () => {
  const { app, kim, kobo } = await synced();
  const correct = (body) => app.post('/api/corrections').send(body).expect(201);
  await kim.shelf({ name: 'Horror' }, 'Carrie');
  await kobo.sync();
  const ids = [...kobo.books.keys()];
  const [emma, persuasion, dune, carrie] = await Promise.all(
    BOOKS.map(({ title }) => kim.keyOf(title)),
  );
  await correct({ kind: 'join', books: [emma, persuasion] });
  await correct({ kind: 'join', books: [dune, carrie] });
  expect(await kobo.sync()).not.toHaveProperty('NewEntitlement');
  expect([[...kobo.books.keys()], kobo.resent]).toEqual([ids, []]);

  await correct({ kind: 'hide', book: dune });
  await kobo.sync();
  expect([...kobo.books.keys()]).toEqual([emma]);
});

it('gives a book when nothing can be written to the disk', async () => {
  const storage = { keep_dir: join(import.meta.filename, 'kept') };
  const { app, upstreams } = await household({ Home: { books: BOOKS } }, {}, { storage });
  await reader(app).mark('Emma', 'want');
  const kobo = await addKobo(app);
  await kobo.sync();
  expect((await kobo.download('Emma')).bytes).toEqual(upstreams.Home.fileOf(BOOKS[0]));
});

it('syncs the books that an imported list wants', async () => {
  const { kim, kobo } = await synced();
  await kim.put('/api/wanted').send('Title,Author\nCarrie,Stephen King\n').expect(200);
  expect(await kobo.sync()).toEqual({ NewEntitlement: 1 });
  await kim.put('/api/wanted').send('Title,Author\nPersuasion,Jane Austen\n').expect(200);
  await kobo.sync();
  expect(kobo.titles).toEqual(['Dune', 'Emma', 'Persuasion']);
});

it('makes and changes shelves as the Kobo’s collections change', async () => {
  const { kim, shelf, kobo } = await synced();
  await kim
    .patch(`/api/devices/${kobo.device.id}`)
    .send({ shelves: [shelf] })
    .expect(200);
  const id = await kobo.createCollection('Beach', 'Emma');
  await kobo.addToCollection(id, 'Dune');
  await kobo.removeFromCollection(id, 'Emma');
  await kobo.renameCollection(id, 'Desert');
  const fromTheStore = { Items: [{ RevisionId: crypto.randomUUID() }, null] };
  await kobo.ask('POST', `${kobo.endpoint}/v1/library/tags/${id}/Items`, fromTheStore);
  expect([await kim.on(id), (await kim.shelves())[0].name]).toEqual([['Dune'], 'Desert']);
  expect(await kobo.sync()).toEqual({});
  await kobo.deleteCollection(id);
  expect(await kim.shelves()).toMatchObject([{ name: 'Holiday' }]);
  expect(await kobo.sync()).toEqual({});
});

it('puts a collection right that the reader may not change', async () => {
  const { app, kim } = await synced();
  const shared = await reader(app).shelf({ name: 'Ours', shared: true }, 'Carrie');
  const kobo = await addKobo(kim, { shelves: [shared] });
  await kobo.sync();
  await kobo.removeFromCollection(shared, 'Carrie');
  await kobo.renameCollection(shared, 'Mine');
  expect(await kobo.sync()).toEqual({ ChangedTag: 1 });
  await kobo.deleteCollection(shared);
  await kobo.sync();
  expect(kobo.shelves).toEqual({ Ours: ['Carrie'] });
});
