import type { Credentials, ServerConfig } from '../config.js';
import type { Findings } from '../config-error.js';
import type { GENERAL_OPTIONS, Values } from '../options.js';
import type { Layer } from '../settings.js';

type GeneralValues = Values<typeof GENERAL_OPTIONS>;

const WHOLE_LOGIN =
  'Set both server.auth.username and server.auth.password (OPDS_AUTH_USERNAME and OPDS_AUTH_PASSWORD).';

export function buildServer(
  values: GeneralValues,
  layer: Layer,
  findings: Findings,
): Omit<ServerConfig, 'users' | 'folderRoots'> {
  const settings = layer.general;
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
    auth: login(values, layer, findings),
    authHeader: authHeader(values, layer, findings),
    pageSize: values['server.default_max_entries'] ?? 60,
    tokens,
    baseUrl: values['server.base_url'],
    trustProxy: values['server.trust_proxy'] ?? false,
    secret: values['server.secret'],
    contact: values['server.contact'] || undefined,
  };
}

/** Anyone can send a header, so it counts only from proxies that are listed by their address. */
function authHeader(
  values: GeneralValues,
  { general }: Layer,
  findings: Findings,
): string | undefined {
  const name = values['server.auth_header'];
  if (!name || typeof values['server.trust_proxy'] === 'string') return name;
  findings.warnings.push(
    `${general.get('server.auth_header')?.place} is ignored until server.trust_proxy lists the proxy's address.`,
  );
  return undefined;
}

/** A slip must never leave the server open, so what looks like a login has to be a whole one. */
function login(
  values: GeneralValues,
  { general, strayLogins }: Layer,
  findings: Findings,
): Credentials | undefined {
  const [name, secret] = [general.get('server.auth.username'), general.get('server.auth.password')];
  if (!name) {
    const problems = strayLogins.map(
      (place) => `${place} looks like a login, but is not read as one.`,
    );
    if (secret?.value) problems.push(`${secret.place} has no user name to go with it.`);
    findings.problems.push(...problems.map((problem) => `${problem} ${WHOLE_LOGIN}`));
    return undefined;
  }
  if (!secret)
    findings.problems.push(`${name.place} has no password to go with it. ${WHOLE_LOGIN}`);
  if (secret?.value === '')
    findings.warnings.push(`${secret.place} is empty, so the name alone logs in.`);
  const { 'server.auth.username': username, 'server.auth.password': password = '' } = values;
  if (username?.includes(':')) {
    findings.warnings.push(`${name.place} has a colon, which a Basic login can't carry.`);
  }
  return username ? { username, password } : undefined;
}
