import { setTimeout } from 'node:timers/promises';
import { type Server, startServer, startSource } from '../support/processes.js';
import { fetchBytes, untilIndexed } from '../support/requests.js';
import { type Row, row, whole } from '../support/table.js';

const PAGES = 60;
const BOOKS = 100 * PAGES;
const MS_PER_PAGE = 700;

/** A first crawl of a server as slow as real ones are, which is killed halfway. */
export async function slowSourceRows(csv: string | undefined): Promise<Row[]> {
  const source = await startSource(BOOKS, csv);
  const url = `${source.origin}/opds`;
  const pagesAsked = async () => Number(await fetchBytes(`${source.origin}/pages-asked`));
  await fetchBytes(`${source.origin}/pace?${MS_PER_PAGE}`);
  const killed = await startServer(url);
  while ((await pagesAsked()) <= PAGES / 2) await setTimeout(50);
  const halfway = await searchable(killed);
  await killed.stop('SIGKILL');

  const server = await startServer(url, killed.dir);
  await untilIndexed(server);
  const [books, asked] = [await searchable(server), await pagesAsked()];
  await Promise.all([server.stop(), source.stop()]);
  if (books < BOOKS) throw new Error(`The resumed crawl found ${books} books.`);
  return [
    row(
      'Searchable halfway through a slow first crawl',
      `${whole(halfway)} of ${whole(BOOKS / 2)} books read`,
      halfway / (BOOKS / 2),
      ['≥', 0.5, '%'],
    ),
    row('What a kill then costs', `${asked} requests for ${PAGES} pages`, asked / PAGES - 1, [
      '≤',
      0.1,
      '%',
    ]),
  ];
}

async function searchable({ origin }: Server): Promise<number> {
  return JSON.parse(String(await fetchBytes(`${origin}/search.json?q=*:*&limit=1`))).numFound;
}
