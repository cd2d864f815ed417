import { unescape as percentDecode } from 'node:querystring';
import { FieldError } from '../base/field-error.js';
import { FEED_OPTIONS } from '../config/options.js';
import { isOwnOrigin } from '../config/origin.js';
import { MASK, maskUrl } from '../config/url-secrets.js';
import type { FeedValues } from './stored-settings.js';

const LOGIN = ['auth.username', 'auth.password'];
const SECRETS = [...LOGIN, 'headers'];
/** A program may send them back with the rest. */
const ADDED_IN_ANSWERS = ['slug', 'hasLogin', 'readOnly', 'found'];
const HAS_SCHEME = /^[a-z][\w+.-]*:\/\//i;
/** A port, an address, or a name that no public certificate is given for. */
const AT_HOME = /:\d+$|^[\d.]+$|^\[|^[^.]+$|\.(local|lan|home|internal|arpa)$/;

/** Takes an item of `feeds` in JSON. Null, and an empty text, unset a value. */
export function changedValues(old: FeedValues, input: FeedValues): FeedValues {
  const changes = changesIn(input);
  // A form, or a program, sends back the address as it was shown.
  if (changes.url === shownValues(old).url) delete changes.url;
  if (String(changes.url).includes(MASK)) {
    throw new FieldError({ url: 'must have its key in place of the stars' });
  }
  // The old login is no business of another server.
  const kept = hasMoved(old, { ...old, ...changes }) ? withoutSecrets(old) : old;
  const values = Object.entries({ ...kept, ...changes })
    .filter(([, value]) => value !== null && value !== '')
    .map(([key, value]) => [key, typeof value === 'object' ? value : String(value)]);
  return withLoginApart(Object.fromEntries(values));
}

/** By the keys of the options. */
function changesIn({ auth, ...given }: FeedValues): Record<string, unknown> {
  if (auth !== undefined && (typeof auth !== 'object' || Array.isArray(auth))) {
    throw new FieldError({ auth: 'must be an object with a username and a password' });
  }
  const login = auth === null ? { username: null, password: null } : (auth ?? {});
  const changes = [
    ...Object.entries(given).filter(([key]) => !ADDED_IN_ANSWERS.includes(key)),
    ...Object.entries(login).map(([key, value]) => [`auth.${key}`, value] as const),
  ];
  const [unknown] = changes.find(([key]) => !Object.hasOwn(FEED_OPTIONS, key)) ?? [];
  if (unknown !== undefined)
    throw new FieldError({ [unknown.slice(0, 60)]: 'is not a known field' });
  // As text, a number would pass for an IP address, and `true` for a host's name.
  if (typeof (given.url ?? '') !== 'string') throw new FieldError({ url: 'must be text' });
  return Object.fromEntries(changes);
}

function withoutSecrets(values: FeedValues): FeedValues {
  return Object.fromEntries(Object.entries(values).filter(([key]) => !SECRETS.includes(key)));
}

/** All that may be shown again. */
export function shownValues(values: FeedValues): FeedValues {
  return {
    ...withoutSecrets(values),
    ...(typeof values.url === 'string' && { url: maskUrl(values.url) }),
  };
}

/** The same source under each scheme that its address may have, if it was typed without one. */
export function withSchemes(values: FeedValues): FeedValues[] {
  const { url } = values;
  if (typeof url !== 'string' || HAS_SCHEME.test(url.trim())) return [values];
  const under = (scheme: string): FeedValues =>
    withLoginApart({ ...values, url: `${scheme}://${url.trim().replace(/^\/\//, '')}` });
  const [plain, secure] = [under('http'), under('https')];
  if (AT_HOME.test(URL.parse(String(plain.url))?.host ?? '')) return [plain, secure];
  // A login crosses the internet unencrypted only if someone typed http.
  return SECRETS.some((key) => key in secure) ? [secure] : [secure, plain];
}

/** Whether the source has to be tried again. */
export function isReachedAnew(old: FeedValues, values: FeedValues): boolean {
  const way = (of: FeedValues): string =>
    JSON.stringify(['url', 'path', ...SECRETS].map((key) => of[key]));
  return way(old) !== way(values);
}

function hasMoved(old: FeedValues, values: FeedValues): boolean {
  if (old.url === values.url) return false;
  const [from, to] = [old, values].map(({ url }) => URL.parse(String(url)));
  return !(from && to && isOwnOrigin(from, to));
}

/** So that the address can be shown and changed without the login that was pasted with it. */
function withLoginApart(values: FeedValues): FeedValues {
  const url = URL.parse(String(values.url));
  if (!url || !(url.username || url.password)) return values;
  const login = {
    'auth.username': percentDecode(url.username),
    'auth.password': percentDecode(url.password),
  };
  [url.username, url.password] = ['', ''];
  return { ...values, ...login, url: url.href };
}
