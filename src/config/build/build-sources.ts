import { unescape as percentDecode } from 'node:querystring';
import { fingerprint } from '../../base/hash.js';
import type { Config, Credentials, Source } from '../config.js';
import type { Findings } from '../config-error.js';
import { FEED_OPTIONS, type Values } from '../options.js';
import { type ItemSettings, validate } from '../settings.js';
import { slugAmong } from '../slug.js';
import type { CheckQuery } from './build-users.js';

const DEFAULT_MAX_BOOKS = 1_000_000;

type FeedValues = Values<typeof FEED_OPTIONS>;

export function buildSources(
  feeds: readonly ItemSettings[],
  inherited: Config['sourceDefaults'],
  absolute: (path: string) => string,
  findings: Findings,
  checkQuery?: CheckQuery,
): Source[] {
  const read = feeds.map((feed) => ({ feed, values: feedValues(feed, findings, checkQuery) }));
  const names = read.flatMap(({ values }) => values.name ?? []);
  const owners = new Map<string, string>();

  return read.flatMap(({ feed, values }) => {
    if (values.name === undefined) return [];
    const slug = slugAmong(values.name, names);
    const configKey = `feeds[${feed.index}]`;
    const owner = owners.get(slug);
    if (owner) {
      findings.problems.push(
        `${feed.placeOf('name')} gives the same slug as ${owner}, "${slug}". Make the names differ in a-z or 0-9.`,
      );
    }
    owners.set(slug, owner ?? configKey);
    const location = locationOf(values, absolute);
    if (!location) return [];
    return {
      name: values.name.trim() || slug,
      slug,
      configKey,
      ...location,
      headers: values.headers ?? {},
      pollDepth: values.poll_depth ?? 'auto',
      pageSize: values.max_entries || inherited.pageSize,
      maxPaginate: values.max_paginate ?? 0,
      interval: values.interval ?? inherited.interval,
      checkNew: inherited.checkNew,
      maxBooks: values.max_books ?? DEFAULT_MAX_BOOKS,
      keep: keepLevelOf(values),
      exclude: values.exclude,
    };
  });
}

function feedValues(
  { settings, placeOf }: ItemSettings,
  findings: Findings,
  checkQuery?: CheckQuery,
): FeedValues {
  if (!settings.has('name')) findings.problems.push(`${placeOf('name')} is required.`);
  if (!settings.has('url') && !settings.has('path')) {
    findings.problems.push(`${placeOf('url')} is required. A folder has a path instead.`);
  }
  if (settings.has('url') && settings.has('path')) {
    findings.problems.push(`${placeOf('path')} takes the place of a url. Keep one of them.`);
  }
  const values = validate(FEED_OPTIONS, settings, findings);
  const flaw = values.exclude && checkQuery?.(values.exclude);
  if (flaw) findings.problems.push(`${placeOf('exclude')} can't be used: ${flaw}`);
  if (values.headers?.authorization && values['auth.username']) {
    findings.warnings.push(
      `${placeOf('auth')} is not used, because its headers set Authorization.`,
    );
  }
  return values;
}

/** A folder's files are on a disk already. */
function keepLevelOf({ keep, path }: FeedValues): Source['keep'] {
  return keep ?? (path ? 'none' : 'used');
}

function locationOf(
  values: FeedValues,
  absolute: (path: string) => string,
): Pick<Source, 'url' | 'path' | 'auth'> | undefined {
  if (values.url !== undefined) return access(new URL(values.url), values);
  if (values.path === undefined) return undefined;
  const path = absolute(values.path);
  return { path, url: `http://${fingerprint(path).toString(36)}.folder.invalid/` };
}

/** A login may stand in the URL, but `auth` comes first. */
function access(url: URL, values: FeedValues): { url: string; auth?: Credentials } {
  const username = values['auth.username'] ?? percentDecode(url.username);
  const password =
    values['auth.password'] ?? (values['auth.username'] ? '' : percentDecode(url.password));
  return {
    url: url.origin + url.pathname + url.search,
    ...((username || password) && { auth: { username, password } }),
  };
}
