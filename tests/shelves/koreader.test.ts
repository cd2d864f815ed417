import { describe, expect, it } from 'vitest';
import { household } from '../http/household/household.js';
import { koreaderSync, lacksKOReader } from '../support/koreader.js';
import { reader } from './reader.js';

describe.skipIf(lacksKOReader())('KOReader’s sync', () => {
  it('fetches just what has joined a shelf and a followed author, three rounds running', async () => {
    const { app, upstreams } = await household({ Home: { books: 70 } });
    const ann = reader(app);
    const { opds } = (await app.post('/api/devices').send({ name: 'Kobo' }).expect(201)).body;
    const shelf = await ann.shelf({ name: 'Trip' }, 'Book 40');
    const followed = await ann.shelf({ name: 'Author 1', query: 'author:"=Author 1"' });
    const [syncShelf, syncAuthor] = [shelf, followed].map((id) =>
      koreaderSync(`${app.origin}${new URL(opds).pathname}/shelves/${id}`),
    );
    const titles = async (sync) =>
      (await sync()).map((file) => / - (.*)\.epub/.exec(file)[1]).sort();
    expect(await titles(syncShelf)).toEqual(['Book 40']);
    expect(await titles(syncAuthor)).toHaveLength(10);

    for (const round of [1, 2, 3]) {
      // Old books join the shelf, and new ones arrive in the middle of the source's list.
      await ann.shelve(shelf, `Book ${round}`, `Book 6${round}`, 'Book 40');
      upstreams.Home.books.splice(
        30,
        0,
        { title: `Aardvark ${round}`, author: 'Author 1' },
        { title: `Other ${round}`, author: 'Author 1 Junior' },
        { title: `Zebra ${round}`, author: 'Author 1' },
      );
      await app.post('/opds/refresh').expect(200);
      expect(await titles(syncShelf)).toEqual([`Book ${round}`, `Book 6${round}`]);
      expect(await titles(syncAuthor)).toEqual([`Aardvark ${round}`, `Zebra ${round}`]);
    }
    expect([await syncShelf(), await syncAuthor()]).toEqual([[], []]);
  });
});
