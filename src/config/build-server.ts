import type { Credentials, ServerConfig } from './config.js';
import type { Findings } from './config-error.js';
import type { GENERAL_OPTIONS, Values } from './options.js';
import type { Settings } from './settings.js';

type GeneralValues = Values<typeof GENERAL_OPTIONS>;

export function buildServer(
  values: GeneralValues,
  settings: Settings,
  findings: Findings,
): ServerConfig {
  const tokens = values['server.tokens'] ?? [];
  if (tokens.length > 0 && !settings.has('server.auth.username')) {
    const place = settings.get('server.tokens')?.place;
    findings.problems.push(
      `${place} needs server.auth: without a login, anyone can read without a token.`,
    );
  }
  return {
    ...(values['server.addr'] ?? { port: 8080 }),
    title: values['server.title'] || 'OPDS Aggregator',
    auth: login(values, settings, findings),
    pageSize: values['server.default_max_entries'] ?? 60,
    tokens,
    users: [],
    baseUrl: values['server.base_url'],
    trustProxy: values['server.trust_proxy'] ?? false,
    secret: values['server.secret'],
    contact: values['server.contact'] || undefined,
  };
}

/** Half a login means what it does in the Go project, but is probably a mistake. */
function login(
  values: GeneralValues,
  settings: Settings,
  findings: Findings,
): Credentials | undefined {
  const [name, secret] = [
    settings.get('server.auth.username'),
    settings.get('server.auth.password'),
  ];
  if (secret && !name) {
    findings.warnings.push(
      `${secret.place} has no user name to go with it, so no login is asked for.`,
    );
  }
  if (name && !secret) {
    findings.warnings.push(
      `${name.place} has no password to go with it, so the name alone logs in.`,
    );
  }
  const { 'server.auth.username': username, 'server.auth.password': password = '' } = values;
  if (username?.includes(':')) {
    findings.warnings.push(`${name?.place} has a colon, which a Basic login can't carry.`);
  }
  return username ? { username, password } : undefined;
}
