import { expect, it } from 'vitest';
import { aggregator } from '../support/aggregator.js';
import { served } from '../upstream/folder/folders.js';
import { epub } from '../upstream/folder/little-books.js';

it.each(['/', '/opds', '/opds/v2'])('lists once each book of its own kind at %s', async (path) => {
  const emma = epub('Emma');
  const { app: friend } = await served({ 'Emma.epub': emma, 'Later/P.epub': epub('Persuasion') });
  const app = await aggregator({ feeds: [{ name: 'Friend', url: friend.origin + path }] });
  await app.post('/opds/refresh').expect(200);

  const entries = await app.allEntries('/opds/all');
  expect(entries.map(({ title }) => title)).toEqual(['Emma', 'Persuasion']);
  expect(await app.bytes(entries[0].files[0].href)).toEqual(emma);
});
