import { once } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { type App, type Surroundings, startApp } from '../app.js';
import { systemClock } from '../base/clock.js';
import { createLogger, type Logger } from '../base/logger.js';
import { type Config, hasLogin } from '../config/config.js';
import { isExposed, reachableOrigin } from '../http/public-url.js';
import type { ServeArguments } from './arguments.js';
import { withCatalogTitles } from './catalog-titles.js';
import { showProgress } from './progress.js';
import { readConfig } from './read-config.js';

/** Runs the server until it is told to stop. */
export async function serve(args: ServeArguments): Promise<void> {
  // Where memory is plentiful, V8 lets garbage grow to three times the live heap before it collects.
  setFlagsFromString('--heap-growing-percent=40');
  // Optimising undici's WebAssembly gains nothing, and leaves 8 MB that malloc never gives back.
  setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
  const demo = args.demo ? await (await import('../demo/demo.js')).startDemo() : undefined;
  try {
    const loaded = readConfig({ ...args, urls: demo?.urls ?? args.urls });
    const logger = await createLogger(args.debug || loaded.config.debug);
    const surroundings = { clock: systemClock, logger };
    for (const warning of loaded.warnings) logger.warn(warning);

    const hasFile = !demo && args.urls.length === 0;
    const given = demo ? { ...loaded.config, storage: { dir: demo.dataDir } } : loaded.config;
    const config = hasFile ? given : await withCatalogTitles(given, surroundings);
    await runUntilStopped(config, surroundings, hasFile ? args : undefined);
  } finally {
    await demo?.close();
  }
}

async function runUntilStopped(
  config: Config,
  surroundings: Surroundings,
  reloadFrom: ServeArguments | undefined,
): Promise<void> {
  const { clock, logger } = surroundings;
  const stopped = Promise.race([once(process, 'SIGTERM'), once(process, 'SIGINT')]);
  const app = await startApp(config, surroundings);
  let reloads = Promise.resolve();
  process.on('SIGHUP', () => {
    if (reloadFrom) reloads = reloads.then(() => reload(app, config, reloadFrom, logger));
    else logger.warn('There is no config file to reload');
  });
  greet(app, logger);
  const hideProgress = showProgress(process.stdout, app.status, clock);

  await stopped;
  hideProgress();
  logger.info('Stopping');
  await reloads;
  await app.close();
}

function greet({ address, config, setupCode }: App, logger: Logger): void {
  const { port } = address;
  const root = config.server.baseUrl ?? reachableOrigin(address);
  const setup = `${root}/setup?code=${setupCode}`;
  if (setupCode && config.sources.length === 0) {
    logger.info({ port }, `Listening. Open this address to set it up: ${setup}`);
    return;
  }
  logger.info({ port }, `Listening. Add this URL to KOReader: ${root}/opds`);
  logger.info(`Browse it and see the status at ${root}/`);
  if (setupCode) logger.info(`To add a login, sources and people, open ${setup}`);
  if (!hasLogin(config.server) && isExposed(address)) {
    logger.warn('There is no login, so anyone who can reach this port can read your books.');
  }
}

async function reload(
  app: App,
  initial: Config,
  args: ServeArguments,
  logger: Logger,
): Promise<void> {
  const read = (): Config => {
    const { config, warnings } = readConfig(args);
    // An editor that is saving the file leaves it empty for a moment, and so without its login.
    if (config.sources.length === 0 && initial.sources.length > 0) {
      throw new Error('feeds lists no catalog any more. If that is meant, restart the server.');
    }
    for (const warning of [...warnings, ...needsRestart(initial, config)]) logger.warn(warning);
    return config;
  };
  try {
    await app.reload(read);
    logger.info({ sources: app.config.sources.length }, 'Config reloaded');
  } catch (error) {
    logger.error(`The running config stays in force: ${(error as Error).message}`);
  }
}

function needsRestart(before: Config, after: Config): string[] {
  const fixed = ({ server, storage, wanted }: Config): Record<string, unknown> => ({
    'server.addr': [server.host, server.port],
    'server.contact': server.contact,
    storage,
    'wanted.webhook': wanted.webhook,
  });
  return Object.entries(fixed(after))
    .filter(([key, value]) => !isDeepStrictEqual(value, fixed(before)[key]))
    .map(([key]) => `The change to ${key} takes effect at the next start.`);
}
