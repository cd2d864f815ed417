import { join } from 'node:path';
import { FieldError } from '../base/field-error.js';
import { lastingSlugOf } from '../base/lasting-slug.js';
import { buildSources } from '../config/build/build-sources.js';
import type { CheckQuery } from '../config/build/build-users.js';
import { type Config, foldName, type Source, type User } from '../config/config.js';
import type { Findings } from '../config/config-error.js';
import type { StoredFeed, StoredSettings } from './stored-settings.js';

// The settings in force are the file's plus the stored ones. Where the two clash, the file wins.

/** Throws a `FieldError` where the file would be refused for the same values. */
export function sourceOf(
  { id, values, isDemo }: StoredFeed,
  file: Config,
  checkQuery?: CheckQuery,
): Source {
  const given = Object.entries(isDemo ? { ...values, path: demoFolder(file) } : values);
  const settings = new Map(given.map(([key, value]) => [key, { value, place: key }]));
  const findings: Findings = { problems: [], warnings: [] };
  const item = { index: 0, settings, placeOf: (key: string) => key };
  const [source] = buildSources([item], file.sourceDefaults, (path) => path, findings, checkQuery);
  if (source && findings.problems.length === 0) return { ...source, id, configKey: undefined };
  // Each problem starts with its place, which is the key here.
  const problems = findings.problems.map((problem) => /^(\S+) (.*)/s.exec(problem)?.slice(1) ?? []);
  throw new FieldError(Object.fromEntries(problems));
}

export function demoFolder({ storage }: Config): string {
  return join(storage.dir, 'demo');
}

export function sourcesInForce(file: Config, { feeds }: StoredSettings): Source[] {
  const stored = feeds.map((feed) => sourceOf(feed, file));
  const isFree = ({ slug }: Source): boolean => !file.sources.some((own) => own.slug === slug);
  return [...file.sources, ...stored.filter(isFree)];
}

/** `sources` are those of `sourcesInForce`, with their lasting slugs. */
export function settingsInForce(
  file: Config,
  { owner, users, smtp, convert }: StoredSettings,
  sources: readonly Source[],
): Config {
  const auth =
    file.server.auth ?? (owner && { username: owner.name, passwordHash: owner.passwordHash });
  const taken = [auth?.username ?? '', ...file.server.users.map(({ name }) => name)].map(foldName);
  const slugsOf = (lasting: readonly string[]): string[] =>
    sources.filter((source) => lasting.includes(lastingSlugOf(source))).map(({ slug }) => slug);
  const stored = users
    .filter(({ name }) => !taken.includes(foldName(name)))
    .map(
      (user): User => ({
        ...user,
        tokens: user.tokens ?? [],
        sources: user.sources && slugsOf(user.sources),
      }),
    );
  const server = { ...file.server, auth, users: [...file.server.users, ...stored] };
  return {
    ...{ ...file, server, sources },
    smtp: file.smtp ?? smtp,
    convert: {
      enabled: file.convert.enabled ?? convert?.enabled,
      command: file.convert.command ?? convert?.command,
    },
  };
}

/** The names of the stored items that the file overrules. */
export function overruled({ feeds, users }: StoredSettings, { server, sources }: Config): string[] {
  return [
    ...feeds
      .filter(({ id }) => !sources.some((source) => source.id === id))
      .map(({ values }) => String(values.name)),
    ...users
      .filter(({ id }) => !server.users.some((user) => user.id === id))
      .map(({ name }) => name),
  ];
}
