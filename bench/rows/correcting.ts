import { type Server, type Source, startServer } from '../support/processes.js';
import { fetchBytes, sendJson, untilIndexed } from '../support/requests.js';
import { type Row, row, time } from '../support/table.js';
import { median, timed } from '../support/timing.js';

const ROUNDS = 60;

/** What a correction costs, with the next page that shows it, against the first crawl. */
export async function correctionRows(source: Source): Promise<Row[]> {
  const server = await startServer(`${source.origin}/opds`);
  let books = 0;
  const crawl = await timed(async () => {
    books = await untilIndexed(server);
  });
  const json = async (path: string) => JSON.parse(String(await fetchBytes(server.origin + path)));
  // Spread over the library, so that no two lie on one stored page.
  let picked = 0;
  const nextKey = async (): Promise<string> => {
    const offset = Math.floor((picked++ * books) / (5 * ROUNDS));
    return (await json(`/search.json?limit=1&offset=${offset}`)).docs[0].key;
  };
  const rowOf = async (work: string, word: string): Promise<Row> => {
    const times: number[] = [];
    for (let round = 0; round < ROUNDS; round++) {
      times.push(
        await timeOne(server, round, `${word}${round}`, [await nextKey(), await nextKey()]),
      );
    }
    const measured = `${time(median(times))}, at worst ${time(Math.max(...times))}; first crawl ${time(crawl)}`;
    return row(work, measured, median(times) / crawl, ['≤', 0.01, '%']);
  };

  const rows = [await rowOf('A correction, and the next page that shows it', 'Quillwort')];
  const facets = await json('/solr/books/select?q=*:*&rows=0&facet=true&facet.field=subject');
  const [from, count] = facets.facet_counts.facet_fields.subject;
  await correct(server, { kind: 'rename', field: 'subject', from, to: 'Renamed' });
  rows.push(await rowOf(`The same, after renaming a subject of ${count} books`, 'Zymurgist'));
  await server.stop();
  return rows;
}

/** Edits, joins and hides take turns. */
async function timeOne(
  server: Server,
  round: number,
  title: string,
  books: string[],
): Promise<number> {
  const count = async (path: string): Promise<number> =>
    Number(/totalResults>(\d+)/.exec(String(await fetchBytes(server.origin + path)))?.[1]);
  const isEdit = round % 3 === 0;
  const list = isEdit ? `/opds/search?q=title:${title}` : '/opds/all';
  const expected = (await count(list)) + (isEdit ? 1 : -1);
  const bodies = [
    { kind: 'edit', book: books[0], fields: { title } },
    { kind: 'join', books },
    { kind: 'hide', book: books[0] },
  ];
  return timed(async () => {
    await correct(server, bodies[round % 3]);
    if ((await count(list)) !== expected) throw new Error('The next page missed a correction.');
  });
}

function correct({ origin }: Server, correction: unknown): Promise<unknown> {
  return sendJson('POST', `${origin}/api/corrections`, correction);
}
