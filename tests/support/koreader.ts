import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { lacks, materialDir, program } from './prerequisites.js';

/** KOReader's source tree isn't ours to install, so even CI may be without it. */
export function lacksKOReader() {
  if (process.env.KOREADER_DIR) {
    return lacks(materialDir && program('luajit'), 'luajit and the KOReader driver');
  }
  process.stderr.write("Skipping the tests that need KOReader's source in KOREADER_DIR.\n");
  return true;
}

/** Runs KOReader's own OPDS plugin, and returns what it saw. An error popup rejects. */
export function koreader(args, env = {}) {
  const driver = join(materialDir, 'tools/koreader-drive.lua');
  return new Promise((resolve, reject) => {
    execFile('luajit', [driver, ...args], { env: { ...process.env, ...env } }, (error, stdout) =>
      error ? reject(new Error(stdout || error.message)) : resolve(JSON.parse(stdout)),
    );
  });
}

/** A device that remembers its marker. Each call gives the files that a sync would fetch. */
export function koreaderSync(url) {
  const env = {};
  return async () => {
    const { pending, last_download } = await koreader(['sync', url], env);
    if (last_download) env.KO_LAST_DOWNLOAD = last_download;
    return pending.map(({ file }) => file);
  };
}
