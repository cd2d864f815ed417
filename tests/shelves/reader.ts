import { expect } from 'vitest';

export const BOOKS = [
  { title: 'Emma', author: 'Jane Austen', subjects: ['Fiction'] },
  { title: 'Persuasion', author: 'Jane Austen', subjects: ['Fiction'], language: 'en' },
  { title: 'Dune', author: 'Frank Herbert', subjects: ['Science Fiction'], isbn: '9780441013593' },
  { title: 'Carrie', author: 'Stephen King', subjects: ['Horror'] },
];

/** A client that names books by their titles. */
export function reader(client, prefix = '') {
  const docs = async (query) => (await client.json(`${prefix}/search.json?${query}`)).docs;
  async function keyOf(title, more = '') {
    const hit = (await docs(`title=${encodeURIComponent(title)}${more}`)).find(
      (doc) => doc.title === title,
    );
    expect(hit, title).toBeDefined();
    return hit.key;
  }
  async function shelve(id, ...titles) {
    for (const title of titles) {
      await client.put(`${prefix}/api/shelves/${id}/books/${await keyOf(title)}`).expect(204);
    }
  }
  const statusPath = async (title) => `${prefix}/api/books/${await keyOf(title)}/status`;
  return {
    ...client,
    keyOf,
    shelve,
    /** Makes a shelf, puts these books on it in turn, and returns its id. */
    async shelf(settings, ...titles) {
      const { body } = await client.post(`${prefix}/api/shelves`).send(settings).expect(201);
      await shelve(body.id, ...titles);
      return body.id;
    },
    unshelve: async (id, title) =>
      client.delete(`${prefix}/api/shelves/${id}/books/${await keyOf(title)}`).expect(204),
    shelves: async () => (await client.json(`${prefix}/api/shelves`)).items,
    on: (id) => client.allTitles(`${prefix}/opds/shelves/${id}`),
    mark: async (title, status) =>
      client
        .put(await statusPath(title))
        .send({ status })
        .expect(200, { status }),
    status: async (title) => (await client.json(await statusPath(title))).status,
    find: async (q) => (await docs(`q=${encodeURIComponent(q)}`)).map(({ title }) => title).sort(),
  };
}
