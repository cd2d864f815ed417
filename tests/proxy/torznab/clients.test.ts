import { execFile, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { lacks, program } from '../../support/prerequisites.js';
import { tempDir } from '../../support/temp-dir.js';
import { indexer, largeBook, sendsFiles } from './indexer.js';

// Debian's package is for its own Python, whichever comes first in the PATH.
const PYTHON = '/usr/bin/python3';
const SCRIPT = fileURLToPath(new URL('download-with-libtorrent.py', import.meta.url));
const ARIA2_ALONE = [
  ...['--no-conf', '--interface=127.0.0.1', '--disable-ipv6', '--seed-time=0'],
  ...['--enable-dht=false', '--enable-dht6=false', '--enable-peer-exchange=false'],
  ...['--bt-enable-lpd=false', '--bt-exclude-tracker=*'],
];

const CLIENTS = [
  {
    name: 'aria2',
    found: program('aria2c'),
    command: (torrent, dir) => [program('aria2c'), [...ARIA2_ALONE, `--dir=${dir}`, torrent]],
  },
  {
    name: 'python3-libtorrent',
    found: spawnSync(PYTHON, ['-c', 'import libtorrent']).status === 0,
    command: (torrent, dir) => [PYTHON, [SCRIPT, torrent, dir]],
  },
];

for (const { name, found, command } of CLIENTS) {
  describe.skipIf(lacks(found, name))(name, () => {
    it('finishes a book from a source that ignores Range and never sends the same bytes twice', async () => {
      const { upstream, torrent } = await indexer([{ title: 'Война и мир', author: 'Толстой' }]);
      let version = 0;
      sendsFiles(upstream, () => largeBook(version++));
      const dir = tempDir();
      const file = join(dir, 'book.torrent');
      writeFileSync(file, (await torrent('t=search')).bytes);
      const env = { HOME: dir, LANG: 'C.UTF-8' };
      await promisify(execFile)(...command(file, dir), { env, timeout: 45_000 });
      expect(readFileSync(join(dir, 'Толстой - Война и мир.epub')).equals(largeBook(0))).toBe(true);
    });
  });
}
