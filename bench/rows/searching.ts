import { execFile, spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { SearchDocument } from '../../src/search/search-index.js';
import { keywords } from '../../src/search/text/analyzer.js';
import { freePort } from '../../tests/support/free-port.js';
import { listedDocument } from '../support/listed-document.js';
import { adopt, type Server, scratchDir, startServer } from '../support/processes.js';
import { fetchBytes, latencies, untilIndexed } from '../support/requests.js';
import type { StockedBook } from '../support/shelf-stock.js';
import { detailRow, type Row, row, time, whole } from '../support/table.js';
import { median } from '../support/timing.js';
import { compareWithFts5, type Timing } from '../support/versus-fts5.js';

type Stock = (at: number) => StockedBook;

const QUERIES = 200;
const LONGEST_WAIT_MS = 100;
const CALIBRE_BOOKS = 2000;

// `calibredb add` would take minutes to read as many files.
const FILL_CALIBRE = `
import io, json, sys
from calibre.ebooks.metadata.book.base import Metadata
from calibre.library import db
library = db('library').new_api
def book(row):
    metadata = Metadata(row['title'], row['authors'])
    metadata.comments, metadata.tags, metadata.languages = row['description'], row['subjects'], row['languages']
    return metadata, {'EPUB': io.BytesIO(b'PK')}
library.add_books(map(book, json.load(open('books.json'))), run_hooks=False)
`;

export async function inProcessRows(stock: Stock, books: number): Promise<Row[]> {
  function* documents(): Generator<SearchDocument> {
    for (let at = 0; at < books; at++) {
      const book = stock(at);
      const formats = at % 3 ? ['epub'] : ['epub', 'pdf'];
      yield { ...listedDocument(book), formats, keywords: keywords(book.description) };
    }
  }
  const { p50, p99, kinds, slowest } = await compareWithFts5(documents());
  const measured = ({ ours, fts5 }: Timing): string => `${time(ours)}; FTS5 ${time(fts5)}`;
  return [
    ...Object.entries({ p50, p99 }).map(([at, timing]) =>
      row(`Ranked search in ${whole(books)} books, ${at}`, measured(timing), timing.ratio, [
        '≥',
        3,
        '×',
      ]),
    ),
    ...Object.entries(kinds).map(([kind, timing]) =>
      detailRow(`… the median for ${kind}`, measured(timing), timing.ratio, '×'),
    ),
    ...slowest.map(({ kind, query, ms }) =>
      row(
        `The broadest query of ${kind}`,
        `${time(ms)} for \`${query.slice(0, 20)}\`; limit ${time(LONGEST_WAIT_MS)}`,
        ms / LONGEST_WAIT_MS,
        ['≤', 1, '×'],
      ),
    ),
  ];
}

/** Titles as people type them, no two alike. */
function titleQueries(stock: Stock, books: number): string[] {
  const titles = Array.from(
    { length: QUERIES },
    (_, at) => stock(Math.floor((at * books) / QUERIES)).title,
  );
  const typed = titles.map(
    (title) =>
      title
        .replace(/ \(.*/, '')
        .toLowerCase()
        .match(/[\p{L}\p{N}]+/gu) ?? [],
  );
  // These are operators in Calibre's search.
  const plain = typed.map((words) =>
    words.filter((word) => !/^(and|or|not)$/.test(word)).join(' '),
  );
  return [...new Set(plain.filter(Boolean))].map(encodeURIComponent);
}

export async function medianTitleSearch(
  { origin }: Server,
  stock: Stock,
  books: number,
): Promise<number> {
  return median(
    await latencies(titleQueries(stock, books).map((query) => `${origin}/opds/search?q=${query}`)),
  );
}

/** Our server crawls that same Calibre, and both answer with an Atom feed. */
export async function calibreRows(stock: Stock): Promise<Row[]> {
  const dir = scratchDir();
  const options = {
    cwd: dir,
    env: { ...process.env, CALIBRE_CONFIG_DIRECTORY: join(dir, 'config'), XDG_RUNTIME_DIR: dir },
  };
  writeFileSync(
    join(dir, 'books.json'),
    JSON.stringify(Array.from({ length: CALIBRE_BOOKS }, (_, at) => stock(at))),
  );
  writeFileSync(join(dir, 'fill.py'), FILL_CALIBRE);
  await promisify(execFile)('calibre-debug', ['fill.py'], options);

  const port = await freePort();
  const flags = [
    '--listen-on',
    '127.0.0.1',
    '--disable-use-bonjour',
    '--port',
    String(port),
    'library',
  ];
  const calibre = spawn('calibre-server', flags, {
    ...options,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const stopCalibre = adopt(calibre);
  const root = `http://127.0.0.1:${port}/opds`;
  while (!(await fetchBytes(root).catch(() => undefined))) {
    if (calibre.exitCode !== null) throw new Error('calibre-server did not start.');
    await setTimeout(200);
  }
  const server = await startServer(root);
  await untilIndexed(server);

  const ours = await medianTitleSearch(server, stock, CALIBRE_BOOKS);
  const times: number[] = [];
  for (const query of titleQueries(stock, CALIBRE_BOOKS)) {
    // Calibre answers 404 where it finds nothing.
    times.push(...(await latencies([`${root}/search/${query}`]).catch(() => [])));
  }
  await Promise.all([server.stop(), stopCalibre()]);
  const measured = `${time(ours)}; calibre-server ${time(median(times))}`;
  return [
    row(`Search over HTTP, ${whole(CALIBRE_BOOKS)} books`, measured, median(times) / ours, [
      '≥',
      10,
      '×',
    ]),
  ];
}
