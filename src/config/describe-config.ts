import { stringify } from 'yaml';
import type { Config, Credentials, ServerConfig, Source } from './config.js';
import { formatDuration } from './duration.js';
import { MASK, maskUrl } from './url-secrets.js';

/** The settings in force, in the form of a config file, with secrets masked. */
export function describeConfig(config: Config): string {
  const { server, search, storage, wanted, sources, debug } = config;
  const settings = {
    server: describeServer(server),
    search: { timeout: formatDuration(search.timeout) },
    storage: { dir: storage.dir, url: storage.url && maskUrl(storage.url) },
    // Any part of a webhook's path can be its key.
    wanted: wanted.webhook && { webhook: `${new URL(wanted.webhook).origin}/${MASK}` },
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
    tokens: tokens.length > 0 ? tokens.map(() => MASK) : undefined,
    base_url: server.baseUrl,
    trust_proxy: server.trustProxy,
    secret: server.secret && MASK,
    contact: server.contact,
  };
}

function describeSource(source: Source): object {
  const headers = Object.keys(source.headers).map((name) => [name, MASK]);
  return {
    name: source.name,
    url: maskUrl(source.url),
    auth: maskedLogin(source.auth),
    headers: headers.length > 0 ? Object.fromEntries(headers) : undefined,
    poll_depth: source.pollDepth,
    max_entries: source.pageSize,
    max_paginate: source.maxPaginate,
    interval: formatDuration(source.interval),
    max_books: source.maxBooks,
  };
}

/** With an empty password, the user name is the secret. */
function maskedLogin(auth: Credentials | undefined): Credentials | undefined {
  if (!auth) return undefined;
  return auth.password ? { ...auth, password: MASK } : { username: MASK, password: '' };
}
