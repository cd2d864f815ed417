import { homedir } from 'node:os';
import { type LoadedConfig, loadConfig } from '../config/load-config.js';
import { flawOf } from '../search/query/query-flaw.js';
import type { ConfigArguments } from './arguments.js';

export function readConfig({ file, urls }: ConfigArguments): LoadedConfig {
  return loadConfig({
    file,
    urls,
    env: process.env,
    cwd: process.cwd(),
    home: homedir(),
    checkQuery: flawOf,
  });
}
