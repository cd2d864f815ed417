import { spawn } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { freePort } from '../../tests/support/free-port.js';
import { adopt, LOGIN, memoryOf, type Server, scratchDir } from './processes.js';
import { fetchBytes } from './requests.js';

export type Peer = Pick<Server, 'origin' | 'memory' | 'stop'>;

/** madeddie/opds-aggregator, set up as ours is. It loads a listing when a reader asks for its end. */
export async function startPeer(executable: string, url: string): Promise<Peer> {
  const [dir, port] = [scratchDir(), await freePort()];
  const env = {
    HOME: dir,
    OPDS_SERVER_ADDR: `127.0.0.1:${port}`,
    OPDS_SERVER_DEFAULT_MAX_ENTRIES: '50',
    OPDS_AUTH_USERNAME: LOGIN.username,
    OPDS_AUTH_PASSWORD: LOGIN.password,
    OPDS_FEED_0_NAME: 'Bench',
    OPDS_FEED_0_URL: url,
    OPDS_FEED_0_POLL_DEPTH: '0',
  };
  const child = spawn(executable, { cwd: dir, env, stdio: 'ignore' });
  const stop = adopt(child);
  const origin = `http://127.0.0.1:${port}`;
  while (!(await fetchBytes(`${origin}/opds/source/bench/`).catch(() => undefined))) {
    if (child.exitCode !== null) throw new Error('The peer did not start.');
    await setTimeout(50);
  }
  return { origin, stop, memory: () => memoryOf(child) };
}
