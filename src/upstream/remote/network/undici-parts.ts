import { createRequire } from 'node:module';
import type * as Undici from 'undici';

const require = createRequire(import.meta.url);

/** By itself, because undici's index also loads fetch, WebSocket, caches and mocks. */
export const Agent: typeof Undici.Agent = require('undici/lib/dispatcher/agent.js');
export type Agent = Undici.Agent;

/** For cookies, proxies and webhooks, which many servers never meet. */
export function wholeUndici(): typeof Undici {
  return require('undici');
}
