import { mkdirSync, mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { pino } from 'pino';
import { startApp } from '../../src/app.js';
import { systemClock as clock } from '../../src/base/clock.js';
import { loadConfig } from '../../src/config/load-config.js';
import { epubOf, opf, png, zip } from '../../tests/upstream/folder/little-books.js';
import { findBookList } from '../support/book-lists.js';
import { type Half, halfOf, type Share, shareOf, spelled } from './halves.js';

/** What another program's tests expect of a name. An empty field isn't judged. */
type Row = Readonly<Record<'file' | 'series' | 'numbers' | 'title' | 'author', string>>;

/** A hit of `/search.json`. */
interface Shown {
  readonly title: string;
  readonly author_name: readonly string[];
  readonly publisher: readonly string[];
  readonly series?: string;
  readonly series_position?: number;
}

const CHECKS = {
  series: {
    applies: (row: Row) => row.series !== '',
    // A lone book is right with that name as its title.
    passes: (row: Row, shown: Shown) => plain(shown.series ?? shown.title) === plain(row.series),
  },
  number: {
    applies: (row: Row) => row.numbers !== '',
    // Where a name has a volume and a chapter, the other program may have tested only one of them.
    passes: (row: Row, { series_position: position }: Shown) =>
      [...row.numbers.split(' '), /(?:\b|_)v(?:ol\w*?)?\.? ?(\d+)/i.exec(row.file)?.[1]].some(
        (number) => Number(number) === position,
      ),
  },
  'title and author': {
    applies: (row: Row) => row.title !== '' || row.author !== '',
    passes: (row: Row, { title, author_name: names }: Shown) =>
      (!row.title || plain(title) === plain(row.title)) &&
      (!row.author || sorted(names.join(' ')) === sorted(row.author)),
  },
};

export type FileNameScores = Record<string, Record<Half, Share>>;

/** Serves a folder of files that have real names and no metadata, and checks what search shows. */
export async function scoreFileNames(folder?: string): Promise<FileNameScores> {
  const rows = parse<Row>(readFileSync(findBookList('file-names.csv', folder)), { columns: true });
  const shown = await served(rows);
  const scores: FileNameScores = {};
  for (const [name, { applies, passes }] of Object.entries(CHECKS)) {
    const inHalf = (half: Half): Row[] =>
      rows.filter((row) => applies(row) && halfOf(row.file) === half);
    const isRight = (row: Row): boolean => {
      const book = shown.get(String(rows.indexOf(row)));
      return book !== undefined && passes(row, book);
    };
    scores[name] = {
      tuned: shareOf(inHalf('tuned'), isRight),
      heldOut: shareOf(inHalf('heldOut'), isRight),
    };
    for (const row of process.env.SHOW_MISSES ? inHalf('tuned') : []) {
      if (!isRight(row)) console.log(`${name}: ${row.file}`);
    }
  }
  return scores;
}

export async function reportFileNames(folder?: string): Promise<void> {
  const scores = Object.entries(await scoreFileNames(folder)).map(([name, { tuned, heldOut }]) => [
    name,
    { 'tuned half': spelled(tuned), 'other half': spelled(heldOut) },
  ]);
  console.log('Real file names that are read rightly:');
  console.table(Object.fromEntries(scores));
}

/** By the number of the row, which each file holds as its publisher. */
async function served(rows: readonly Row[]): Promise<Map<string | undefined, Shown>> {
  const dir = mkdtempSync(join(tmpdir(), 'opds-bench-'));
  for (const [at, { file }] of rows.entries())
    writeBook(join(dir, 'books', 'Downloads', String(at)), file, at);
  const file = join(dir, 'config.yaml');
  const feeds = [{ name: 'Books', path: join(dir, 'books') }];
  writeFileSync(file, JSON.stringify({ server: { addr: '127.0.0.1:0' }, storage: { dir }, feeds }));
  const { config } = loadConfig({ file, env: {}, cwd: dir, home: dir });
  const app = await startApp(config, { clock, logger: pino({ level: 'error' }) });
  try {
    const origin = `http://127.0.0.1:${app.address.port}`;
    await fetch(`${origin}/opds/refresh`, { method: 'POST' });
    const shown = new Map<string | undefined, Shown>();
    for (let offset = 0; offset < rows.length; offset += 100) {
      const answer = await fetch(`${origin}/search.json?q=*:*&limit=100&offset=${offset}`);
      const { docs } = (await answer.json()) as { docs: Shown[] };
      for (const book of docs) shown.set(book.publisher[0], book);
    }
    return shown;
  } finally {
    await app.close();
    rmSync(dir, { recursive: true, force: true });
  }
}

function writeBook(dir: string, name: string, row: number): void {
  const path = join(dir, name.replaceAll('/', '-'));
  const info = `<ComicInfo><Publisher>${row}</Publisher></ComicInfo>`;
  const content = name.endsWith('.epub')
    ? epubOf(opf(`<dc:publisher>${row}</dc:publisher>`))
    : zip({ 'ComicInfo.xml': info, '1.png': png(2) });
  mkdirSync(dir, { recursive: true });
  writeFileSync(path, content);
  // A new file may be taken for a copy under way.
  utimesSync(path, 1e9, 1e9);
}

function plain(text: string): string {
  return text
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ')
    .trim();
}

function sorted(names: string): string {
  return plain(names).split(' ').sort().join(' ');
}
