import { type ChildProcess, spawn } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { freePort } from '../../../tests/support/free-port.js';
import { spawnSolr } from '../../../tests/support/solr-process.js';
import type { ListedBook } from '../../support/book-lists.js';
import { adopt, scratchDir } from '../../support/processes.js';

export interface Engine {
  /** The first hit's place in the list. */
  firstHit(query: string): Promise<number | undefined>;
  stop(): Promise<void>;
}

/** The analysis of Solr's own `text_en`. */
const SOLR_SCHEMA = `<schema name="books" version="1.6">
  <fieldType name="string" class="solr.StrField"/>
  <fieldType name="english" class="solr.TextField"><analyzer>
    <tokenizer name="standard"/><filter name="stop" ignoreCase="true"/><filter name="lowercase"/>
    <filter name="englishPossessive"/><filter name="porterStem"/>
  </analyzer></fieldType>
  <field name="id" type="string"/>
  <field name="title" type="english"/>
  <field name="author" type="english"/>
  <uniqueKey>id</uniqueKey>
</schema>`;
const EDISMAX = { defType: 'edismax', qf: 'title^2 author', pf: 'title^4', pf2: 'title', mm: '1' };
const PATIENCE = { tries: 1200, pauseMs: 250 };

/** With a fuzzy form of each longer word beside it, since edismax forgives no typo by itself. */
export function withFuzzyWords(query: string): string {
  const words = query.toLowerCase().match(/[\p{L}\p{N}']+/gu) ?? [];
  const fuzzy = words
    .filter(({ length }) => length > 4)
    .map((word) => `${word}~${word.length > 8 ? 2 : 1}`);
  return [...words, ...fuzzy].join(' ');
}

/** Each rival's name, the variable that names its command, and how it is started. */
const RIVALS = [
  ['Solr', 'SOLR', startSolr],
  ['Meilisearch', 'MEILISEARCH', startMeilisearch],
] as const;

/** Starts each rival that is installed, measures it, and stops it. */
export async function measureRivals<T>(
  books: readonly ListedBook[],
  measure: (firstHit: Engine['firstHit'], name: string) => Promise<T>,
): Promise<[name: string, result: T][]> {
  const results: [string, T][] = [];
  for (const [name, variable, start] of RIVALS) {
    const command = process.env[variable];
    if (!command) {
      console.log(`${name} is skipped: ${variable} doesn't name its executable.`);
      continue;
    }
    const engine = await start(command, books);
    results.push([name, await measure(engine.firstHit, name).finally(engine.stop)]);
  }
  return results;
}

async function startSolr(command: string, books: readonly ListedBook[]): Promise<Engine> {
  const [home, port] = [scratchDir(), await freePort()];
  const child = spawnSolr(command, { home, port, schema: SOLR_SCHEMA });
  const stop = adopt(child);
  const core = `http://127.0.0.1:${port}/solr/books`;
  await until(child, () => call(`${core}/select?q=*:*`));
  await call(`${core}/update?commit=true`, documentsOf(books));
  return {
    stop,
    async firstHit(q) {
      const url = `${core}/select?${new URLSearchParams({ ...EDISMAX, q, rows: '1', fl: 'id' })}`;
      return idOf((await call<{ response: { docs: Hit[] } }>(url)).response.docs);
    },
  };
}

async function startMeilisearch(command: string, books: readonly ListedBook[]): Promise<Engine> {
  const address = `127.0.0.1:${await freePort()}`;
  const flags = ['--no-analytics', '--http-addr', address];
  const child = spawn(command, flags, { cwd: scratchDir(), stdio: 'ignore' });
  const stop = adopt(child);
  const index = `http://${address}/indexes/books`;
  await until(child, () => call(`http://${address}/health`));
  await call(`${index}/documents?primaryKey=id`, documentsOf(books));
  await until(child, async () => {
    const { status } = await call<{ status: string }>(`http://${address}/tasks/0`);
    return status === 'succeeded';
  });
  return {
    stop,
    firstHit: async (q) =>
      idOf((await call<{ hits: Hit[] }>(`${index}/search`, { q, limit: 1 })).hits),
  };
}

interface Hit {
  readonly id: string;
}

function idOf([first]: readonly Hit[]): number | undefined {
  return first && Number(first.id);
}

/** The title as listed, so with its series. */
function documentsOf(books: readonly ListedBook[]): object[] {
  return books.map(({ title, authors }, at) => ({
    id: `${at}`,
    title,
    author: authors.join(', '),
  }));
}

async function call<T>(url: string, body?: object): Promise<T> {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(
    url,
    body && { method: 'POST', headers, body: JSON.stringify(body) },
  );
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${await response.text()}`);
  return (await response.json()) as T;
}

async function until(child: ChildProcess, isReady: () => Promise<unknown>): Promise<void> {
  for (let tries = 0; tries < PATIENCE.tries && child.exitCode === null; tries++) {
    if (await isReady().catch(() => false)) return;
    await setTimeout(PATIENCE.pauseMs);
  }
  throw new Error(`${child.spawnfile} did not get ready.`);
}
