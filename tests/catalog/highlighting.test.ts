import { expect, it } from 'vitest';
import { highlighting } from '../../src/catalog/api/solr/highlighting.js';

it('lets other work run while it marks many hits', async () => {
  const subject = Array.from({ length: 50 }, (_, at) => `Voyages and travels ${at}`);
  const docs = Array.from({ length: 500 }, (_, key) => ({ key, title: 'The Sea Wolf', subject }));
  let hasRun = false;
  setImmediate(() => {
    hasRun = true;
  });
  const marked = await highlighting(docs, { query: 'wolf' }, new URLSearchParams());
  expect(marked[499]).toEqual({ title: ['The Sea <em>Wolf</em>'] });
  expect(hasRun).toBe(true);
});
