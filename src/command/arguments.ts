import { existsSync, statSync } from 'node:fs';
import { parseArgs } from 'node:util';

export const USAGE = `One OPDS URL for all your ebook catalogs.

Usage:
  opds-aggregator [--config FILE]        Serve. Set it up in a browser, config.yaml or variables
  opds-aggregator URL|FOLDER...          Serve these catalogs and folders; a login may be in the URL
  opds-aggregator --demo                 Serve two small built-in catalogs
  opds-aggregator check [URL|FOLDER...]  Validate the config and try each source
  opds-aggregator reset-owner            Print an address for replacing the owner's password
  opds-aggregator store copy FROM TO     Copy a store: a data folder or a postgres:// URL

Options:
  --config FILE   Instead of ./config.yaml or ~/.config/opds-aggregator/config.yaml
  --offline       With check: contact no source, and print the effective config
  --debug         Log every request
  --version       Print the version
  --help          Print this

SIGHUP reloads the config. Exit status: 1 for a failure, 2 for bad usage or a bad config.`;

export class UsageError extends Error {
  override readonly name = 'UsageError';

  constructor(problem: string) {
    super(`${problem} See --help.`);
  }
}

export interface ConfigArguments {
  readonly file?: string;
  readonly urls: readonly string[];
}

export interface ServeArguments extends ConfigArguments {
  readonly command: 'serve';
  readonly demo: boolean;
  readonly debug: boolean;
}

export type Arguments =
  | ServeArguments
  | (ConfigArguments & { readonly command: 'check'; readonly offline: boolean })
  | (ConfigArguments & { readonly command: 'reset-owner' })
  | { readonly command: 'copy'; readonly from: string; readonly to: string }
  | { readonly command: 'help' | 'version' };

const OPTIONS = {
  config: { type: 'string', short: 'c' },
  debug: { type: 'boolean', default: false },
  demo: { type: 'boolean', default: false },
  offline: { type: 'boolean', default: false },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

export function readArguments(argv: readonly string[]): Arguments {
  const { values, positionals } = parse(argv.flatMap(fromGoSpelling));
  const { config: file, debug, demo, offline } = values;
  const [first, ...rest] = positionals;
  if (values.help) return { command: 'help' };
  if (values.version) return { command: 'version' };
  if (first === 'store') return readStoreCommand(rest);
  if (first === 'reset-owner' && rest.length === 0) return { command: first, file, urls: [] };

  const urls = first === 'check' ? rest : positionals;
  if (urls.some((url) => !/^https?:\/\//i.test(url) && !isFolder(url))) {
    throw new UsageError(
      'An argument is neither a command, a folder, nor a URL that starts with http:// or https://.',
    );
  }
  if ([file, demo, urls.length].filter(Boolean).length > 1) {
    throw new UsageError('Give only one of --config, --demo and URLs.');
  }
  if (first === 'check') return { command: 'check', file, urls, offline };
  if (offline) throw new UsageError('--offline goes with the check command.');
  return { command: 'serve', file, urls, demo, debug };
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function parse(
  args: string[],
): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new UsageError(`${(error as Error).message.replace(/\.\s.*/s, '')}.`);
  }
}

function readStoreCommand([action, from, to, ...extra]: readonly string[]): Arguments {
  if (action === 'copy' && from && to && extra.length === 0) return { command: 'copy', from, to };
  throw new UsageError('The store command is: store copy FROM TO.');
}

/** Go programs also take `-config` and `-debug=true`. */
function fromGoSpelling(argument: string): string[] {
  if (/^--?debug=(false|f|0)$/i.test(argument)) return [];
  if (/^--?debug=(true|t|1)$/i.test(argument)) return ['--debug'];
  return [argument.replace(/^-(?=config|debug|help)/, '--')];
}
