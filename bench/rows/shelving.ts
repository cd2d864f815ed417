import type { Source } from '../support/processes.js';
import { fetchBytes, sendJson } from '../support/requests.js';
import { detailRow, type Row, row, time, whole } from '../support/table.js';
import { median, timed } from '../support/timing.js';
import { firstCrawl } from './crawling.js';

const ON_SHELF = 5000;
const TURNS = 21;
const DOCS_PER_PAGE = 500;

interface Doc {
  readonly key: string;
  readonly title: string;
  readonly author_name: readonly string[];
}

/** What one more book on a long shelf costs, with the page that shows it, against a first crawl. */
export async function shelvingRows(source: Source): Promise<Row[]> {
  const { server, ms: crawl } = await firstCrawl(source);
  try {
    const { origin } = server;
    const docs = await docsOf(origin, ON_SHELF + TURNS);
    const file = exportOf(docs.slice(TURNS));
    const imported = await timed(() => sendJson('PUT', `${origin}/api/import`, file));
    const [{ id, count }] = JSON.parse(String(await fetchBytes(`${origin}/api/shelves`))).items;

    const times: number[] = [];
    for (const { key } of docs.slice(0, TURNS)) {
      const shelveAndLook = async (): Promise<void> => {
        await sendJson('PUT', `${origin}/api/shelves/${id}/books/${key}`);
        const page = await fetchBytes(`${origin}/opds/shelves/${id}`);
        if (!page.includes(key)) throw new Error('The shelf does not show the new book.');
      };
      times.push(await timed(shelveAndLook));
    }
    const [usual, slowest] = [median(times), Math.max(...times)];
    return [
      row(
        `Shelving a book beside ${whole(count)}, and the shelf's next page`,
        `${time(usual)}, at most ${time(slowest)}; first crawl ${time(crawl)}`,
        usual / crawl,
        ['≤', 0.01, '%'],
      ),
      detailRow('Import of that shelf', time(imported), imported / crawl, '%'),
    ];
  } finally {
    await server.stop();
  }
}

async function docsOf(origin: string, count: number): Promise<Doc[]> {
  const docs: Doc[] = [];
  for (let start = 0; start < count; start += DOCS_PER_PAGE) {
    const page = await fetchBytes(`${origin}/search.json?start=${start}&rows=${DOCS_PER_PAGE}`);
    docs.push(...JSON.parse(String(page)).docs);
  }
  return docs.slice(0, count);
}

function exportOf(docs: readonly Doc[]): object {
  return {
    format: 'opds-aggregator reader',
    version: 1,
    books: docs.map(({ key, title, author_name }) => ({ id: key, title, authors: author_name })),
    shelves: [{ name: 'Long', books: docs.map(({ key }) => key) }],
  };
}
