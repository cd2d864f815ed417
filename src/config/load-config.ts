import { dirname, join, resolve } from 'node:path';
import { HOUR, MINUTE, SECOND } from '../base/clock.js';
import { digest } from '../base/hash.js';
import { buildServer } from './build/build-server.js';
import { buildSources } from './build/build-sources.js';
import { buildUsers, type CheckQuery } from './build/build-users.js';
import type { Config, OpenLibraryConfig, Source, StorageConfig } from './config.js';
import { ConfigError, type Findings } from './config-error.js';
import { DEFAULT_KEEP_LIMIT } from './kept-storage.js';
import { GENERAL_OPTIONS, type Values } from './options.js';
import { findConfigFile, readTextFile } from './read/config-file.js';
import { fileLayer } from './read/file-layer.js';
import { overlaid } from './read/overlay.js';
import { parseYaml } from './read/parse-yaml.js';
import { type Environment, Variables } from './read/variables.js';
import { type ItemSettings, type Layer, validate } from './settings.js';

export interface ConfigRequest {
  readonly file?: string;
  /** Catalogs and folders named on the command line. With any, no file and no feed variable is read. */
  readonly urls?: readonly string[];
  readonly env: Environment;
  readonly cwd: string;
  readonly home: string;
  readonly checkQuery?: CheckQuery;
}

export interface LoadedConfig {
  readonly config: Config;
  /** The absolute path of the file that was read. */
  readonly file?: string;
  readonly warnings: string[];
}

const NOTHING: Layer = { general: new Map(), feeds: [], users: [], strayLogins: [] };

/** Throws a `ConfigError` that lists every problem. */
export function loadConfig(request: ConfigRequest): LoadedConfig {
  const { urls = [], env, cwd } = request;
  const findings: Findings = { problems: [], warnings: [] };
  const file = urls.length > 0 ? undefined : locateFile(request);
  const written = file ? readLayer(file, findings) : NOTHING;
  const hasUnknownKey = findings.warnings.length > 0;
  const overrides = new Variables(env, cwd, findings).layer();
  const layer = overlaid(written, overrides, urls.map(feedOfArgument), findings);
  // A relative path starts where it was written.
  const absolute = (isInFile: boolean) => (path: string) =>
    resolve(
      file && isInFile ? dirname(file) : cwd,
      path.replace(/^~(?=$|[/\\])/, () => request.home),
    );

  const values = validate(GENERAL_OPTIONS, layer.general, findings);
  const server = buildServer(values, layer, findings);
  // Sources can be added in the browser, but here `feeds` may be misspelt.
  if (layer.feeds.length === 0 && hasUnknownKey) {
    findings.problems.push(`${file}: feeds must list at least one catalog, or every key be known.`);
  }
  const inherited = {
    pageSize: server.pageSize,
    interval: values['polling.interval'] ?? 6 * HOUR,
    checkNew: values['polling.check_new'] ?? MINUTE,
  };
  const sources = buildSources(
    layer.feeds,
    inherited,
    absolute(layer.feeds === written.feeds),
    findings,
    request.checkQuery,
  );
  const users = buildUsers(
    layer.users,
    { ...server, sources, checkQuery: request.checkQuery },
    findings,
  );
  const smtp = smtpOf(values, layer, findings);
  if (findings.problems.length > 0) throw new ConfigError(findings);

  const dir = values['storage.dir'] || defaultDataDir(request);
  const keepDir = values['storage.keep_dir'];
  const storage = {
    dir: absolute(!overrides.general.has('storage.dir'))(dir),
    url: values['storage.url'],
    keepDir: keepDir ? absolute(!overrides.general.has('storage.keep_dir'))(keepDir) : undefined,
    keepLimit: values['storage.keep_limit'] ?? DEFAULT_KEEP_LIMIT,
  };
  const folderRoots = (values['server.folder_roots'] ?? ['~', '/books']).map(
    absolute(!overrides.general.has('server.folder_roots')),
  );
  const config: Config = {
    server: { ...server, users, folderRoots },
    search: { timeout: values['search.timeout'] ?? 3 * SECOND },
    storage: urls.length > 0 ? storageApart(storage, sources, findings) : storage,
    wanted: { webhook: values['wanted.webhook'] },
    openLibrary: openLibraryOf(values),
    sources,
    smtp,
    convert: { enabled: values['convert.enabled'], command: values['convert.command'] },
    sourceDefaults: inherited,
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

function feedOfArgument(argument: string, index: number): ItemSettings {
  const place = `Argument ${index + 1}`;
  const settings = new Map([
    ['name', { value: `Catalog ${index + 1}`, place }],
    [/^https?:\/\//i.test(argument) ? 'url' : 'path', { value: argument, place }],
  ]);
  return { index, settings, placeOf: () => place };
}

function openLibraryOf(values: Values<typeof GENERAL_OPTIONS>): OpenLibraryConfig | undefined {
  if (!values['open_library.enabled']) return undefined;
  return {
    url: values['open_library.url'] ?? 'https://openlibrary.org',
    coversUrl: values['open_library.covers_url'] ?? 'https://covers.openlibrary.org',
  };
}

function smtpOf(
  values: Values<typeof GENERAL_OPTIONS>,
  { general }: Layer,
  findings: Findings,
): Config['smtp'] {
  const { 'smtp.url': url, 'smtp.from': from } = values;
  for (const [key, other] of [
    ['smtp.url', 'smtp.from'],
    ['smtp.from', 'smtp.url'],
  ] as const) {
    const place = general.get(key)?.place;
    if (place && !general.has(other)) findings.problems.push(`${place} needs ${other}.`);
  }
  return url && from ? { url, from } : undefined;
}

function defaultDataDir({ env, cwd, home }: ConfigRequest): string {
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
  const trial = join('urls', digest(sources.map(({ url }) => url).join('\n')));
  const { dir, keepDir, keepLimit } = storage;
  return { dir: join(dir, trial), keepDir: keepDir && join(keepDir, trial), keepLimit };
}
