import { type ChildProcess, fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const children = new Set<ChildProcess>();
const scratch = mkdtempSync(join(tmpdir(), 'opds-bench-'));

process.on('SIGINT', () => process.exit(130));
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true });
});

export const scratchDir = (): string => mkdtempSync(join(scratch, 'dir-'));

/** Returns a function that stops the child, which otherwise ends with the benchmark. */
export function adopt(child: ChildProcess): (signal?: NodeJS.Signals) => Promise<void> {
  children.add(child);
  const exited = once(child, 'exit');
  return async (signal) => {
    child.kill(signal);
    await exited;
  };
}

export interface Source {
  readonly origin: string;
  stop(): Promise<void>;
}

export async function startSource(books: number, csv: string | undefined): Promise<Source> {
  const child = fork(here('source-process.ts'), [String(books), ...(csv ? [csv] : [])]);
  const stop = adopt(child);
  const [port] = await once(child, 'message');
  return { origin: `http://127.0.0.1:${port}`, stop };
}

export async function timeParseOnly(url: string): Promise<number> {
  const [milliseconds] = await once(fork(here('parse-only-process.ts'), [url]), 'message');
  return milliseconds;
}

/** In MB. Linux only. */
export function memoryOf({ pid }: ChildProcess): { now: number; peak: number } {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  const megabytes = (field: string): number =>
    Number(new RegExp(`${field}:\\s+(\\d+)`).exec(status)?.[1]) / 976.6;
  return { now: megabytes('VmRSS'), peak: megabytes('VmHWM') };
}

export interface Server {
  readonly origin: string;
  readonly dir: string;
  readonly log: readonly { level: string; msg: string }[];
  /** In MB. Linux only, like `sockets`. */
  memory(): { now: number; peak: number };
  sockets(): number;
  storeMegabytes(): number;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

/** The built server with a login, as it is run in earnest. */
export const LOGIN = { username: 'bench', password: 'bench-password' };

export async function startServer(
  url: string,
  dir = scratchDir(),
  variables: Readonly<Record<string, string>> = {},
): Promise<Server> {
  const env = {
    ...process.env,
    HOME: dir,
    XDG_CONFIG_HOME: dir,
    OPDS_DATA_DIR: dir,
    OPDS_SERVER_ADDR: '127.0.0.1:0',
    OPDS_SERVER_DEFAULT_MAX_ENTRIES: '50',
    OPDS_AUTH_USERNAME: LOGIN.username,
    OPDS_AUTH_PASSWORD: LOGIN.password,
    OPDS_FEED_0_NAME: 'Bench',
    OPDS_FEED_0_URL: url,
    OPDS_FEED_0_MAX_BOOKS: '2000000',
    ...variables,
  };
  const child = spawn(process.execPath, [here('../../dist/cli.js')], {
    cwd: dir,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const stop = adopt(child);
  const log: { level: string; msg: string; port?: number }[] = [];
  const port = await new Promise((resolve, reject) => {
    child.on('exit', () => reject(new Error('The server did not start.')));
    createInterface(child.stdout).on('line', (line) => {
      log.push(JSON.parse(line));
      if (log.at(-1)?.port) resolve(log.at(-1)?.port);
    });
  });
  const sizeOf = (file: string): number =>
    file.includes('.sqlite') ? statSync(join(dir, file)).size : 0;
  return {
    origin: `http://127.0.0.1:${port}`,
    dir,
    log,
    stop,
    memory: () => memoryOf(child),
    sockets: () => readdirSync(`/proc/${child.pid}/fd`).length,
    storeMegabytes: () => readdirSync(dir).reduce((sum, file) => sum + sizeOf(file), 0) / 1e6,
  };
}
