import { unescape as percentDecode } from 'node:querystring';

export const MASK = '****';

const SECRET_NAME = /key|token|secret|pass|pwd|auth(?!or(?!iz))|sig|session|credential/i;
/** Where Kavita, Stump and this program keep a key, however it looks. */
const KEY_POSITION = /(?<=\/api\/opds\/|\/k\/)[^/]+|(?<=\/opds\/)[^/]+(?=\/v\d)/i;
/** A part of a name such as `science-fiction`, `Calibre_Library_2`, `MyBooks` or `v1.2`. */
const WORD = /^(?:(?:\p{Lu}?\p{Ll}{1,14}|\p{Lu}{1,5}|\p{Lo}*)\d{0,4}|(?:\p{Lu}\p{Ll}{1,10}){2})$/u;
/** Hexadecimal can pass for a word, and people make up keys that say what they are. */
const KEY_IN_WORDS = /^[\da-f-]+$|secret|token|(?<![a-z])key/i;

/** The keys in a URL's path and query, decoded. */
export function urlSecrets(url: URL): string[] {
  const values = [...url.searchParams].filter(isSecretParameter).map(([, value]) => value);
  return [...secretSegments(url).map((segment) => percentDecode(segment)), ...values];
}

/** For showing a URL to the person who configured it. */
export function maskUrl(text: string): string {
  const url = URL.parse(text);
  if (!url) return MASK;
  if (url.password) url.password = MASK;
  const secrets = secretSegments(url);
  const segments = url.pathname.split('/');
  url.pathname = segments.map((segment) => (secrets.includes(segment) ? MASK : segment)).join('/');
  for (const [name] of [...url.searchParams].filter(isSecretParameter)) {
    url.searchParams.set(name, MASK);
  }
  return url.href;
}

function secretSegments({ pathname }: URL): string[] {
  const byPosition = pathname.match(KEY_POSITION)?.[0];
  const isSecret = (segment: string): boolean =>
    segment === byPosition || looksLikeKey(percentDecode(segment));
  return pathname.split('/').filter(isSecret);
}

function isSecretParameter([name, value]: [string, string]): boolean {
  return value !== '' && (SECRET_NAME.test(name) || looksLikeKey(value));
}

function looksLikeKey(text: string): boolean {
  if (text.length < 8) return false;
  return KEY_IN_WORDS.test(text) || !text.split(/[-_ .,]/).every((part) => WORD.test(part));
}
