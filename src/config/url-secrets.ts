import { unescape as percentDecode } from 'node:querystring';

export const MASK = '****';

const SECRET_NAME =
  /(?<!sort.?|mon|tur)key(?!word)|token|secret|pass(?!age)|pwd|^(pw|k)$|auth(?!or(?!iz))|(?<!de|as)sig|session|credential/i;
/** Where Kavita, Stump and this program keep a key, however it looks. */
const KEY_POSITION = /(?<=\/api\/opds\/|\/k\/)[^/]+|(?<=\/opds\/)[^/]+(?=\/v\d)/i;
/** A part of a name such as `science-fiction`, `Calibre_Library_2`, `MyBooks`, `eBooks` or `v1.2`. */
const WORD =
  /^(?:(?:[A-Z]?[a-z]{1,14}|[A-Z]{1,5})?\d{0,4}|(?:[A-Z][a-z]{1,10}){2}|[a-z]?(?:[A-Z][a-z]{2,10}){1,4})$/;
/** A longer word or one in capitals gives itself away by its vowels. */
const SPEAKABLE = /^(?=[A-Z]?[a-z]{6,24}$|[A-Z]{6,16}$)(?!.*[^aeiouyAEIOUY]{5})/;
/** Keys are made to go into a URL. Spaces, apostrophes and other scripts belong to names. */
const KEY_CHARACTERS = /^[\w.,~+/=:$!*@-]+$/;
/** Hexadecimal can pass for a word, and people make up keys that say what they are. */
const KEY_IN_WORDS =
  /^(?!\d{4}-\d{2,4}(-\d\d)?$)[\da-f-]+$|secret(?!s|ar)|token|(?<![a-z])key(?![a-z]{1,7}\b)/i;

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
    (segment === byPosition && !segment.includes('%20')) || looksLikeKey(percentDecode(segment));
  return pathname.split('/').filter(isSecret);
}

function isSecretParameter([name, value]: [string, string]): boolean {
  return value !== '' && (SECRET_NAME.test(name) || looksLikeKey(value));
}

function looksLikeKey(text: string): boolean {
  if (text.length < 8 || !KEY_CHARACTERS.test(text)) return false;
  const isWord = (part: string): boolean => WORD.test(part) || SPEAKABLE.test(part);
  return KEY_IN_WORDS.test(text) || !text.split(/[-_.,+/:=]/).every(isWord);
}
