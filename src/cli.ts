#!/usr/bin/env node
import { systemClock as clock } from './base/clock.js';
import { createLogger } from './base/logger.js';
import { plural } from './base/plural.js';
import { StartError } from './base/start-error.js';
import { VERSION } from './base/version.js';
import { type Arguments, readArguments, USAGE, UsageError } from './command/arguments.js';
import { readConfig } from './command/read-config.js';
import { ConfigError } from './config/config-error.js';
import { StoreError } from './store/store.js';

const FAILED = 1;
const MISUSED = 2;

// The larger parts are loaded on demand, so that `--help` and a bad config answer at once.
async function run(args: Arguments): Promise<number> {
  switch (args.command) {
    case 'help':
      console.log(USAGE);
      return 0;
    case 'version':
      console.log(VERSION);
      return 0;
    case 'check': {
      // As in `check | head`: whoever reads the output has seen enough.
      process.stdout.on('error', (error: NodeJS.ErrnoException) => {
        if (error.code !== 'EPIPE') throw error;
      });
      const { config, warnings } = readConfig(args);
      for (const warning of warnings) console.log(`Warning: ${warning}`);
      const { check } = await import('./command/check.js');
      return (await check(config, { offline: args.offline, clock, print: console.log }))
        ? 0
        : FAILED;
    }
    case 'reset-owner': {
      const { resetOwner } = await import('./command/reset-owner.js');
      console.log(await resetOwner(readConfig(args).config, clock));
      return 0;
    }
    case 'copy': {
      const { copyStore } = await import('./store/copy-store.js');
      const { records } = await copyStore(args.from, args.to, {
        clock,
        logger: await createLogger(false),
      });
      console.log(`Copied ${plural(records, 'record')}.`);
      return 0;
    }
    case 'serve': {
      const { serve } = await import('./command/serve.js');
      await serve(args);
      return 0;
    }
  }
}

try {
  process.exitCode = await run(readArguments(process.argv.slice(2)));
} catch (error) {
  const isMisuse = error instanceof UsageError || error instanceof ConfigError;
  if (!isMisuse && !(error instanceof StartError || error instanceof StoreError)) throw error;
  console.error(`opds-aggregator: ${error.message}`);
  process.exitCode = isMisuse ? MISUSED : FAILED;
}
