import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { AUTHORIZATION } from './requests.js';
import { median } from './timing.js';

const run = promisify(execFile);
const HEADER = ['-H', `Authorization: ${AUTHORIZATION}`];
export const ROUNDS = 5;

/** Ours and the baseline take turns, so that a change in the machine's load hits both. */
export async function inTurns(
  measure: (url: string) => Promise<number>,
  ours: string,
  baseline: string,
): Promise<[number, number]> {
  const results: [number[], number[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    results[0].push(await measure(ours));
    results[1].push(await measure(baseline));
  }
  return [median(results[0]), median(results[1])];
}

export async function requestsPerSecond(url: string): Promise<number> {
  const { stdout } = await run('wrk', ['-t1', '-c16', '-d3s', ...HEADER, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(stdout);
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)?.[1]);
}

export async function curl(...args: string[]): Promise<string> {
  return (await run('curl', ['-fsS', '-o', '/dev/null', ...HEADER, ...args])).stdout;
}

export async function megabytesPerSecond(url: string): Promise<number> {
  return Number(await curl('-w', '%{speed_download}', url)) / 1e6;
}
