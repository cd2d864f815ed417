import { dirname, join, resolve } from 'node:path';
import { HOUR, MINUTE, SECOND } from '../base/clock.js';
import { digest } from '../base/hash.js';
import { buildServer } from './build-server.js';
import { buildSources } from './build-sources.js';
import type { Config, Source, StorageConfig } from './config.js';
import { ConfigError, type Findings } from './config-error.js';
import { findConfigFile, readTextFile } from './config-file.js';
import { fileLayer } from './file-layer.js';
import { GENERAL_OPTIONS } from './options.js';
import { parseYaml } from './parse-yaml.js';
import { type FeedSettings, type Layer, validate } from './settings.js';
import { type Environment, Variables } from './variables.js';

export interface ConfigRequest {
  readonly file?: string;
  /** Catalogs named on the command line. With any, no file and no feed variable is read. */
  readonly urls?: readonly string[];
  readonly env: Environment;
  readonly cwd: string;
  readonly home: string;
}

export interface LoadedConfig {
  readonly config: Config;
  /** The absolute path of the file that was read. */
  readonly file?: string;
  readonly warnings: string[];
}

/** Throws a `ConfigError` that lists every problem. */
export function loadConfig(request: ConfigRequest): LoadedConfig {
  const { urls = [], env, cwd } = request;
  const findings: Findings = { problems: [], warnings: [] };
  const file = urls.length > 0 ? undefined : locateFile(request);
  const written = file ? readLayer(file, findings) : { general: new Map(), feeds: [] };
  const variables = new Variables(env, cwd, findings);

  const overrides = variables.general();
  const settings = new Map([...written.general, ...overrides]);
  const values = validate(GENERAL_OPTIONS, settings, findings);
  const server = buildServer(values, settings, findings);

  const feeds =
    urls.length > 0
      ? urls.map(feedOfArgument)
      : chooseFeeds(written.feeds, variables.feeds(), findings);
  if (feeds.length === 0) findings.problems.push(noFeeds(file));
  const inherited = {
    pageSize: server.pageSize,
    interval: values['polling.interval'] ?? 6 * HOUR,
    checkNew: MINUTE,
  };
  const sources = buildSources(feeds, inherited, findings);
  if (findings.problems.length > 0) throw new ConfigError(findings);

  const base = file && !overrides.has('storage.dir') ? dirname(file) : cwd;
  const storage = {
    dir: dataDir(values['storage.dir'], base, request),
    url: values['storage.url'],
  };
  const config: Config = {
    server,
    search: { timeout: values['search.timeout'] ?? 3 * SECOND },
    storage: urls.length > 0 ? storageApart(storage, sources, findings) : storage,
    wanted: { webhook: values['wanted.webhook'] },
    sources,
    debug: values.debug ?? false,
  };
  return { config, file, warnings: findings.warnings };
}

function locateFile({ file, env, cwd, home }: ConfigRequest): string | undefined {
  return file ? resolve(cwd, file) : findConfigFile(cwd, home, env.XDG_CONFIG_HOME);
}

function readLayer(file: string, findings: Findings): Layer {
  const text = readTextFile(file, file, findings);
  const content = text === undefined ? undefined : parseYaml(text, file, findings);
  // Anything else that we could say would follow from this.
  if (findings.problems.length > 0) throw new ConfigError(findings);
  return fileLayer(content, file, findings);
}

/** As in the Go project, it is a name that makes a feed of a set of variables. */
function chooseFeeds(
  inFile: readonly FeedSettings[],
  inVariables: readonly FeedSettings[],
  findings: Findings,
): readonly FeedSettings[] {
  const named = inVariables.filter(({ settings }) => settings.has('name'));
  if (named.length === 0 && inFile.length === 0) return inVariables;
  for (const { index, placeOf } of inVariables.filter((feed) => !named.includes(feed))) {
    findings.warnings.push(
      `OPDS_FEED_${index}_* is ignored, because ${placeOf('name')} is not set.`,
    );
  }
  return named.length > 0 ? named : inFile;
}

function feedOfArgument(url: string, index: number): FeedSettings {
  const place = `Argument ${index + 1}`;
  const settings = new Map([
    ['name', { value: `Catalog ${index + 1}`, place }],
    ['url', { value: url, place }],
  ]);
  return { index, settings, placeOf: () => place };
}

function noFeeds(file: string | undefined): string {
  return file
    ? `${file}: feeds must list at least one catalog, with its name and url.`
    : 'No feeds are configured. List them in config.yaml, set OPDS_FEED_0_NAME and OPDS_FEED_0_URL, or give their URLs as arguments.';
}

function dataDir(
  written: string | undefined,
  base: string,
  { env, cwd, home }: ConfigRequest,
): string {
  if (written)
    return resolve(
      base,
      written.replace(/^~(?=$|[/\\])/, () => home),
    );
  return resolve(cwd, env.XDG_DATA_HOME || join(home, '.local', 'share'), 'opds-aggregator');
}

/** A server clears away the sources that it doesn't know, so a trial run must not share a store. */
function storageApart(
  storage: StorageConfig,
  sources: readonly Source[],
  findings: Findings,
): StorageConfig {
  if (storage.url)
    findings.warnings.push('OPDS_STORAGE_URL is ignored when catalogs are given as arguments.');
  return { dir: join(storage.dir, 'urls', digest(sources.map(({ url }) => url).join('\n'))) };
}
