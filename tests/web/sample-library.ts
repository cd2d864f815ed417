import { aggregator } from '../support/aggregator.js';
import { mockCatalog } from '../support/mock-catalog.js';

export const OWNER = { username: 'owner', password: 'correct horse' };
export const TOKENS = ['kobo-token-0123456789', 'phone-token-0123456789'];
export const HOSTILE = {
  title: `"><img src=x onerror=alert(1)></title><script>alert(2)</script>`,
  author: `" onmouseover="alert`,
  series: '<marquee>Run</marquee>',
  subjects: ['"><iframe>'],
  description: 'If a < b & c > d, type <x-planted> and go on.',
};

export const READING_LIST = `Title,Author,Exclusive Shelf,My Rating
Dune,Frank Herbert,read,5
Emma,Jane Austen,to-read,0
"Piranesi: A Novel",Susanna Clarke,to-read,0
`;

const DUNE = {
  title: 'Dune',
  author: 'Frank Herbert',
  language: 'en',
  series: { name: 'Dune Chronicles', position: 1 },
  subjects: ['Deserts'],
  description: 'A desert planet and its spice.',
};

/** Two indexed sources that overlap, and one that can only be browsed and searched live. */
export async function sampleLibrary(server = {}) {
  const home = await mockCatalog({
    title: 'Home',
    books: [
      DUNE,
      { ...DUNE, title: 'Dune Messiah', series: { ...DUNE.series, position: 2 } },
      { title: 'Emma', author: 'Jane Austen', language: 'en' },
    ],
  });
  const town = await mockCatalog({
    title: 'Town',
    version: 2,
    books: [
      { ...DUNE, formats: ['pdf'] },
      { title: 'La Dune rouge', author: 'Anne Sable', language: 'fr' },
      HOSTILE,
    ],
  });
  const far = await mockCatalog({
    title: 'Far',
    crawlable: false,
    books: [
      {
        title: 'Piranesi',
        author: 'Susanna Clarke',
        description: `${'The halls go on for ever. '.repeat(20)}The tides come last.`,
      },
    ],
  });
  const feeds = Object.entries({ Home: home, Town: town, Far: far }).map(([name, { url }]) => ({
    name,
    url,
    ...(name === 'Far' && { poll_depth: 0 }),
  }));
  const app = await aggregator({ server, feeds });
  await app.post('/opds/refresh').expect(200);
  return { app, home, town, far };
}

/** Answers no request until the returned function is called. */
export function stall(catalog) {
  const held = [];
  catalog.intercept((_, response) => held.push(response));
  return () => {
    catalog.heal();
    // Back to the same address, which now answers.
    for (const response of held) response.writeHead(307, { location: response.req.url }).end();
  };
}
