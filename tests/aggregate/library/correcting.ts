import { changeOf } from '../../../src/catalog/correcting/change-of.js';

/** Makes a correction from the body that its route takes. */
export async function correct({ pages }, keeper, body) {
  const catalog = {
    pages,
    untilLoaded: async () => {},
    library: () => keeper.current,
    books: { get: async (id) => keeper.current.book(id) },
    sources: { find: (slug) => ({ source: { slug } }) },
  };
  return keeper.corrections.add((await changeOf(catalog, body)).change, []);
}
