import { stringify } from 'yaml';
import {
  type Config,
  type Credentials,
  conversionCommand,
  type ServerConfig,
  type Source,
  type User,
} from './config.js';
import { formatDuration } from './duration.js';
import { keptStorage } from './kept-storage.js';
import { formatSize } from './size.js';
import { MASK, maskUrl } from './url-secrets.js';

/** The settings in force, in the form of a config file, with secrets masked. */
export function describeConfig(config: Config): string {
  const { server, search, storage, wanted, openLibrary, sources, debug } = config;
  const kept = keptStorage(storage);
  const settings = {
    server: describeServer(server),
    polling: { check_new: formatDuration(config.sourceDefaults.checkNew) },
    search: { timeout: formatDuration(search.timeout) },
    storage: {
      dir: storage.dir,
      url: storage.url && maskUrl(storage.url),
      keep_dir: kept.dir,
      keep_limit: formatSize(kept.limit),
    },
    // Any part of a webhook's path can be its key.
    wanted: wanted.webhook && { webhook: `${new URL(wanted.webhook).origin}/${MASK}` },
    open_library: openLibrary && {
      enabled: true,
      url: openLibrary.url,
      covers_url: openLibrary.coversUrl,
    },
    smtp: config.smtp && { ...config.smtp, url: maskUrl(config.smtp.url) },
    convert: config.convert.enabled
      ? { enabled: true, command: conversionCommand(config) }
      : undefined,
    users: server.users.length > 0 ? server.users.map(describeUser) : undefined,
    feeds: sources.map(describeSource),
    debug,
  };
  return stringify(settings, { lineWidth: 0 });
}

function describeServer(server: ServerConfig): object {
  const { host = '', port, tokens } = server;
  return {
    addr: host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`,
    title: server.title,
    auth: maskedLogin(server.auth),
    default_max_entries: server.pageSize,
    tokens: maskedTokens(tokens),
    base_url: server.baseUrl,
    trust_proxy: server.trustProxy,
    auth_header: server.authHeader,
    folder_roots: server.folderRoots,
    secret: server.secret && MASK,
    contact: server.contact,
  };
}

function describeUser({ name, password, tokens, sources, hide }: User): object {
  return { name, password: password && MASK, tokens: maskedTokens(tokens), sources, hide };
}

function maskedTokens(tokens: readonly string[]): string[] | undefined {
  return tokens.length > 0 ? tokens.map(() => MASK) : undefined;
}

export function describeSource(source: Source): Record<string, unknown> {
  const headers = Object.keys(source.headers).map((name) => [name, MASK]);
  return {
    name: source.name,
    ...(source.path ? { path: source.path } : { url: maskUrl(source.url) }),
    auth: maskedLogin(source.auth),
    headers: headers.length > 0 ? Object.fromEntries(headers) : undefined,
    poll_depth: source.pollDepth,
    max_entries: source.pageSize,
    max_paginate: source.maxPaginate,
    interval: formatDuration(source.interval),
    max_books: source.maxBooks,
    keep: source.keep,
    exclude: source.exclude,
  };
}

/** With an empty password, the user name is the secret. */
function maskedLogin(auth: Partial<Credentials> | undefined): object | undefined {
  if (!auth) return undefined;
  return auth.password ? { ...auth, password: MASK } : { username: MASK, password: '' };
}
