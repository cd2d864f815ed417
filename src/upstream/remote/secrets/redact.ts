import type { Source } from '../../../config/config.js';
import { urlSecrets } from '../../../config/url-secrets.js';

export type Redact = (text: string) => string;

const HIDDEN = '[hidden]';
const PUBLIC_HEADER =
  /^(accept(-.*)?|user-agent|cache-control|x-forwarded-proto|x-requested-with)$/;
const WORD = String.raw`(?:\p{Lu}['’])?\p{Lu}?\p{Ll}{1,13}`;
/** A word or two, a short number or a few characters: what a title may hold by chance. */
const ORDINARY = new RegExp(
  String.raw`^(?:${WORD}(?: ${WORD})?|\p{Lu}{1,12}|\d{1,7}|[^:]{1,5})$`,
  'u',
);
/** What marks even an ordinary word as the secret. */
const LABEL = String.raw`\w=|/opds/|(?:[Pp]ass(?:word)?|[Kk]ey|[Tt]oken)(?:: ?| is )|Bearer `;
/** To the end of the address, but for the punctuation of the sentence. */
const URL_TAIL = String.raw`[^\s<>"]*[^\s<>".,;:!?)\]']`;
const ANY_URL = new RegExp(`https?(?:://|%3A%2F%2F)${URL_TAIL}`, 'gi');

/** Removes the source's secrets and its address from text. */
export function redactor(source: Source): Redact {
  const { hostname } = new URL(source.url);
  const host = escapeRegExp(hostname);
  const secrets = secretsOf(source).sort((a, b) => b.length - a.length);
  const hint = new RegExp([host, ...secrets.map(spellings)].join('|'), 'i');
  const onHost = new RegExp(String.raw`(?://|@|%2F%2F|%40)${host}(?![\w-]|\.\w)`, 'i');
  // A name like `calibre` is an address only if a port follows.
  const port = /[.:]/.test(hostname) ? String.raw`(?::\d+)?` : String.raw`:\d+`;
  const bareAddress = String.raw`(?<![\w.-])${host}${port}(?![\w-]|\.\w)(?:/${URL_TAIL})?`;
  const leak = new RegExp([bareAddress, ...secrets.map(secretPattern)].join('|'), 'g');

  return (text) => {
    if (!hint.test(text)) return text;
    return text.replace(ANY_URL, (url) => (onHost.test(url) ? HIDDEN : url)).replace(leak, HIDDEN);
  };
}

function secretsOf({ url, auth, headers }: Source): string[] {
  const plain = [
    ...(auth ? [auth.password, `${auth.username}:${auth.password}`] : []),
    ...Object.entries(headers).flatMap(headerSecrets),
    ...urlSecrets(new URL(url)),
  ].filter((secret) => secret !== '');
  const encoded = plain.flatMap((secret) => {
    const bytes = Buffer.from(secret);
    return [bytes.toString('base64'), bytes.toString('base64url')];
  });
  // With an empty password the user name is all there is to the login, as at Standard Ebooks.
  const name = auth?.username && !auth.password ? [auth.username] : [];
  return [...new Set([...name, ...plain.filter((secret) => secret !== `${name}:`), ...encoded])];
}

/** The value, and the parts that count in `Bearer x` and `a=x; b=y`. */
function headerSecrets([name, value]: [string, string]): string[] {
  if (PUBLIC_HEADER.test(name)) return [];
  const parts = name === 'cookie' ? /(?<==)[^;]+/g : /(?<=^\w+ )\S+$/g;
  return [value, ...(value.match(parts) ?? [])];
}

function secretPattern(secret: string): string {
  const pattern = spellings(secret);
  return ORDINARY.test(secret) ? String.raw`(?<=${LABEL})${pattern}(?!\w)` : pattern;
}

/** Matches the text with any of its punctuation percent-encoded, once or twice. */
function spellings(text: string): string {
  return text.replace(/[^A-Za-z0-9]/gu, (character) => {
    const hex = Buffer.from(character).toString('hex');
    const encoded = hex
      .replace(/../g, '%(?:25)?$&')
      .replace(/[a-f]/g, (digit) => `[${digit}${digit.toUpperCase()}]`);
    return `(?:${character === ' ' ? '[ +]' : escapeRegExp(character)}|${encoded})`;
  });
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
