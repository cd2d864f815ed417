import { distance } from 'fastest-levenshtein';
import type { Findings } from '../config-error.js';
import { FEEDS, GENERAL_OPTIONS, type List, USERS } from '../options.js';
import type { ItemSettings, Layer, Setting } from '../settings.js';
import { isLoginWord } from './login-words.js';
import { listRestrictedBy } from './restricting-keys.js';

const GENERAL_KEYS = [...Object.keys(GENERAL_OPTIONS), FEEDS.key, USERS.key];
/** Written as `""`, it is meant to be empty. Any other empty value counts as unset. */
const MAY_BE_EMPTY = 'server.auth.password';

interface Scope {
  readonly file: string;
  /** Empty, or such as `feeds[2].`. */
  readonly prefix: string;
  readonly list?: List;
  readonly keys: readonly string[];
  readonly findings: Findings;
  readonly strayLogins: string[];
}

/** Sorts a parsed file into settings, and warns of the keys that are no options. */
export function fileLayer(content: unknown, file: string, findings: Findings): Layer {
  const scope: Scope = { file, prefix: '', keys: GENERAL_KEYS, findings, strayLogins: [] };
  const general = new Map(settingsIn(content, '', scope));
  const itemsOf = (list: List): ItemSettings[] =>
    itemsIn(general.get(list.key)?.value ?? [], list, scope);
  return { general, feeds: itemsOf(FEEDS), users: itemsOf(USERS), strayLogins: scope.strayLogins };
}

function itemsIn(items: unknown, list: List, scope: Scope): ItemSettings[] {
  const { file, findings } = scope;
  if (!Array.isArray(items)) {
    findings.problems.push(
      `${file}: ${list.key} must be a list, with a dash before each ${list.item}'s name.`,
    );
    return [];
  }
  const keys = Object.keys(list.options);
  return items.flatMap((item, index): ItemSettings[] => {
    const prefix = `${list.key}[${index}].`;
    const settings = new Map(settingsIn(item, '', { ...scope, prefix, list, keys }));
    return isMap(item) ? [{ index, settings, placeOf: (key) => `${file}: ${prefix}${key}` }] : [];
  });
}

function* settingsIn(value: unknown, key: string, scope: Scope): Generator<[string, Setting]> {
  const { file, prefix, keys, findings } = scope;
  const place = `${file}: ${(prefix + key).replace(/\.$/, '') || 'the file'}`;
  if (value === null && scope.list?.options[key]?.restricts) {
    findings.problems.push(
      `${place} has no value. Quote one that starts with #, or remove the key.`,
    );
  }
  if (value === null || value === undefined || (value === '' && key !== MAY_BE_EMPTY)) return;
  if (keys.includes(key)) {
    yield [key, { value, place }];
    return;
  }
  const section = key && `${key}.`;
  const names = namesIn(section, keys);
  if (!isMap(value)) {
    findings.problems.push(
      `${place} must be a map with keys such as ${names.slice(0, 2).join(' and ')}.`,
    );
    return;
  }
  for (const [name, item] of Object.entries(value)) {
    if (names.includes(name) || keys.includes(section + name))
      yield* settingsIn(item, section + name, scope);
    else if (!name.startsWith('x-')) reportUnknown(section, name, item, scope);
  }
}

function namesIn(section: string, keys: readonly string[]): string[] {
  const below = keys.filter((key) => key.startsWith(section));
  return [...new Set(below.map((key) => key.slice(section.length).replace(/\..*/, '')))];
}

function reportUnknown(section: string, name: string, value: unknown, scope: Scope): void {
  const { file, prefix, list, findings } = scope;
  // `{password: a,b}` and `{password:ab}` make a key without a value out of a password.
  const shown = value !== null && /^[\w. -]{1,40}$/.test(name) ? name : '…';
  const place = `${file}: ${prefix}${section}${shown}`;
  const nearest = nearestKey(section, name, scope.keys);
  // Ignoring it might show a reader what was meant to be kept from them.
  if (list === USERS) {
    findings.problems.push(`${place} is not a known key. Did you mean ${prefix}${nearest}?`);
    return;
  }
  const home = listRestrictedBy(name);
  if (home) {
    findings.problems.push(
      `${place} is not a known key here. If it is meant for a ${home.item}, indent it like that ${home.item}'s name.`,
    );
    return;
  }
  findings.warnings.push(
    `${place} is not a known key, and is ignored. Did you mean ${prefix}${nearest}?`,
  );
  // In a feed, only a `server` that is indented too far isn't about that source's own login.
  const mayBeOurs = !list || name === 'server';
  if (mayBeOurs && (section === 'server.auth.' || holdsLogin(name, value))) {
    scope.strayLogins.push(place);
  }
}

function nearestKey(section: string, name: string, keys: readonly string[]): string | undefined {
  const siblings = namesIn(section, keys).map((sibling) => section + sibling);
  const sections = keys.map((key) => key.replace(/\.\w+$/, ''));
  const gap = (key: string): number =>
    distance(name.toLowerCase(), key.replace(/.*\./, '')) + (siblings.includes(key) ? 0 : 2.5);
  return [...siblings, ...keys, ...sections].sort((a, b) => gap(a) - gap(b))[0];
}

function holdsLogin(name: string, value: unknown): boolean {
  if (isMap(value)) return Object.entries(value).some(([key, item]) => holdsLogin(key, item));
  const isSet = value === null ? /[:=]/.test(name) : !/^(|false|no|off|none)$/i.test(String(value));
  return isSet && isLoginWord(name);
}

function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
