import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { bundle } from './bundle.js';

/** Written last, so a build that failed or was cut short doesn't count. */
const STAMP = join('dist', '.fingerprint');

export function isBuilt() {
  return existsSync(STAMP) && readFileSync(STAMP, 'utf8') === fingerprint();
}

export function build() {
  execSync('tsc', { stdio: ['ignore', 2, 2] });
  // The last bundle, and the output of a deleted source, would else stay and be packed.
  for (const file of filesIn('dist')) {
    if (!existsSync(file.replace(/^dist/, 'src').replace(/\.js$/, '.ts'))) rmSync(file);
  }
  bundle();
  chmodSync('dist/cli.js', 0o755);
  writeFileSync(STAMP, fingerprint());
}

/** Of the contents, since copying and checking out change the dates. */
function fingerprint() {
  const hash = createHash('sha256');
  const settings = ['tsconfig.json', 'package-lock.json', 'scripts/bundle.js'];
  for (const file of [...settings, ...filesIn('src'), ...filesIn('dist')]) {
    hash.update(`${file}\0`).update(readFileSync(file));
  }
  return hash.digest('hex');
}

function filesIn(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => path !== STAMP && statSync(path).isFile())
    .sort();
}
