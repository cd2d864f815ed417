// The image's health check. It asks Linux where the server listens, because the config can't say:
// the port may come from a variable or from any file, and that may have been edited since the start.

import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { get } from 'node:http';
import { endianness } from 'node:os';
import { join } from 'node:path';

const SERVER = join(import.meta.dirname, 'dist/cli.js');
const LISTENING = '0A';
const TIMEOUT = 8000;

/** Processes and their files come and go while we look. */
function attempt(read, ...args) {
  try {
    return read(...args);
  } catch {
    return '';
  }
}

const textOf = (path) => attempt(readFileSync, path, 'utf8');

function filesOfServer() {
  return readdirSync('/proc')
    .filter((pid) => /^\d+$/.test(pid))
    .filter((pid) => textOf(`/proc/${pid}/cmdline`).split('\0').includes(SERVER))
    .map((pid) => `/proc/${pid}/fd`)
    .flatMap((fds) => [...attempt(readdirSync, fds)].map((fd) => join(fds, fd)))
    .map((link) => attempt(readlinkSync, link));
}

/** From `0100007F:1F90` to `127.0.0.1:8080`. */
function readAddress(address) {
  const [host, hexPort] = address.split(':');
  const port = Number.parseInt(hexPort, 16);
  if (/^0+$/.test(host)) return `127.0.0.1:${port}`;
  const bytes = Buffer.from(host, 'hex');
  if (endianness() === 'LE') bytes.swap32();
  if (bytes.length === 4) return `${bytes.join('.')}:${port}`;
  return `[${bytes.toString('hex').match(/.{4}/g).join(':')}]:${port}`;
}

/** Not by `fetch`, which refuses ports that browsers block, such as 10080. */
async function probe(address) {
  const request = get(`http://${address}/healthz`, { signal: AbortSignal.timeout(TIMEOUT) });
  const [response] = await once(request, 'response');
  response.destroy();
  if (response.statusCode !== 200) throw new Error('unhealthy');
}

const files = new Set(filesOfServer());
const addresses = `${textOf('/proc/net/tcp')}${textOf('/proc/net/tcp6')}`
  .split('\n')
  .map((row) => row.trim().split(/\s+/))
  .filter((columns) => columns[3] === LISTENING && files.has(`socket:[${columns[9]}]`))
  .map(([, address]) => readAddress(address));

try {
  // With --demo, the built-in catalogs have a port too.
  await Promise.any(addresses.map(probe));
} catch {
  console.error(addresses.length > 0 ? `No answer at ${addresses}.` : 'Nothing is listening.');
  process.exitCode = 1;
}
