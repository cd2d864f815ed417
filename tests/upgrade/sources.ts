// What the sources held when the stores in this folder were made. Don't change it.

const numbered = (count) =>
  Array.from({ length: count }, (_, at) => ({ title: `Ledger ${at + 1}`, author: 'Ada Quill' }));

export const HOME = [
  {
    title: 'Dune',
    author: 'Frank Herbert',
    isbn: '0441013597',
    series: { name: 'Dune', position: 1 },
  },
  { title: 'The Salt Road', author: 'T.K. Marlow', description: 'A caravan crosses the dunes.' },
  { title: 'Middlemarch', author: 'Eliot, George, 1819-1880.', language: 'en' },
  { title: "L'île basse", author: 'Éloïse Marchand', language: 'fr', formats: ['epub', 'pdf'] },
  { title: 'Мастер и Маргарита', author: 'Михаил Булгаков', formats: ['fb2.zip'] },
  { title: '龍與圖書館', author: '林小雨' },
  { title: 'Anna Fell - Night Ferry.epub' },
  { title: 'Poems' },
  ...numbered(25),
];

export const TOWN = [
  { title: 'Dune: Deluxe', author: 'Herbert, Frank', isbn: '9780441013593', formats: ['pdf'] },
  { title: 'The Salt Road (Winner of the Booker Prize)', author: 'T K Marlow', formats: ['mobi'] },
  { title: 'Middlemarch / by George Eliot.', author: 'George Eliot', formats: ['pdf'] },
  { title: 'Emma', author: 'Jane Austen', subjects: ['Romance'] },
];

/** Came to the top of Home a day later. */
export const LATER = [{ title: 'Kindred', author: 'Octavia E. Butler' }];

/** Nothing listens there: an injected network leads each port to its mock. */
export const FEEDS = [
  { name: 'Home', url: 'http://127.0.0.1:2/opds' },
  { name: 'Town', url: 'http://127.0.0.1:3/opds' },
];

export function leadingTo(systemNetwork, [home, town]) {
  const ports = { 2: home, 3: town };
  return {
    ...systemNetwork,
    connect: (target, signal) =>
      systemNetwork.connect(
        { ...target, port: Number(new URL(ports[target.port].url).port) },
        signal,
      ),
  };
}
