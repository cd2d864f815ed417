// Uses an installed command as a reader would, from an empty folder: node .ci/try-command.js COMMAND

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { Worker } from 'node:worker_threads';
import { XMLParser } from 'fast-xml-parser';
import { strFromU8, unzipSync } from 'fflate';

const EPUB = 'application/epub+zip';
const PATIENCE = 60_000;

const [command] = process.argv.slice(2);
const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: '',
  isArray: (name) => name === 'entry' || name === 'link',
});

async function request(url, method = 'GET') {
  const response = await fetch(url, { method });
  assert.equal(response.status, 200, `${method} ${url}`);
  return response;
}

const download = async (url) => Buffer.from(await (await request(url)).arrayBuffer());

async function printedUrl(server) {
  for await (const line of createInterface(server.stdout)) {
    const url = /http:\S+\/opds\b/.exec(line)?.[0];
    if (url) return url;
  }
  assert.fail('The server ended without printing its URL.');
}

/** Opens the first folder of each feed until one offers an EPUB. */
async function findEpub(url) {
  const { feed } = parser.parse(await (await request(url)).text());
  const links = feed.entry.flatMap(({ link }) => link);
  const file = links.find(({ type }) => type === EPUB);
  const thumbnail = links.find(({ rel }) => rel.endsWith('/thumbnail'));
  if (file) return { file: new URL(file.href, url), thumbnail: new URL(thumbnail.href, url) };
  return findEpub(new URL(links.find(({ rel }) => rel === 'subsection').href, url));
}

function checkEpub(bytes) {
  assert.equal(bytes.toString('latin1', 30, 58), `mimetype${EPUB}`);
  const files = unzipSync(bytes);
  const { container } = parser.parse(strFromU8(files['META-INF/container.xml']));
  assert.match(strFromU8(files[container.rootfiles.rootfile['full-path']]), /<dc:title/);
}

/** The demo's feeds are too small to be handed to the worker, so it is started by hand. */
async function checkParseWorker() {
  const worker = new Worker(createRequire(realpathSync(command)).resolve('#parse-worker'));
  worker.postMessage({
    bytes: Buffer.from('{"metadata":{"title":"T"}}'),
    url: 'http://localhost/',
  });
  await once(worker, 'message');
  await worker.terminate();
}

/** Runs the command for as long as `use` takes, which gets the catalog's URL. */
async function serving(argument, use) {
  const server = spawn(command, [argument], {
    env: {
      PATH: process.env.PATH,
      OPDS_SERVER_ADDR: '127.0.0.1:0',
      OPDS_DATA_DIR: resolve('data'),
    },
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: PATIENCE,
    killSignal: 'SIGKILL',
  });
  const exited = once(server, 'exit');
  try {
    const root = await printedUrl(server);
    server.stdout.resume();
    await request(`${root}/refresh`, 'POST');
    await request(new URL('/', root));
    await use(root);
  } finally {
    server.kill('SIGTERM');
  }
  assert.deepEqual(await exited, [0, null]);
}

const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url)));
assert.equal(execFileSync(command, ['--version'], { encoding: 'utf8' }).trim(), version);
await checkParseWorker();

await serving('--demo', async (root) => {
  const { file } = await findEpub(root);
  const bytes = await download(file);
  checkEpub(bytes);
  mkdirSync('books');
  writeFileSync('books/book.epub', bytes);
  console.log(`Downloaded ${file.pathname.split('/').at(-1)}, an EPUB of ${bytes.length} bytes.`);
});

await serving('books', async (root) => {
  const { file, thumbnail } = await findEpub(root);
  assert.deepEqual(await download(file), readFileSync('books/book.epub'));
  assert.equal((await download(thumbnail)).toString('hex', 0, 2), 'ffd8', 'a JPEG');
  const kepub = unzipSync(await download(file.href.replace(/epub$/, 'kepub.epub')));
  assert.ok(Object.values(kepub).some((part) => strFromU8(part).includes('koboSpan')));
  console.log('Served it from a folder, with a thumbnail and as a kepub.');
});
