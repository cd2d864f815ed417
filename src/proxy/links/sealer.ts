import {
  type Cipher,
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
} from 'node:crypto';
import { lastingSlugOf } from '../../base/lasting-slug.js';
import { RequestError } from '../../base/request-error.js';
import type { Source } from '../../config/config.js';

/** What a sealed link is good for. A file's is also bound to the name that follows it. */
export type Purpose = 'feed' | 'cover' | 'stream' | 'page' | 'seed' | `file/${string}`;

export interface Target {
  readonly url: string;
  /** For a file whose name doesn't survive being spelled in ASCII. */
  readonly name?: string;
}

/** Readers save these links, so the format must never change. */
export interface Sealer {
  seal(source: Source, purpose: Purpose, target: Target): string;
  open(source: Source, purpose: Purpose, sealed: string): Target;
}

// AES key wrap with padding (RFC 5649) is deterministic and authenticated, and adds only 8 bytes.
const CIPHER = 'id-aes256-wrap-pad';
const INITIAL_VALUE = Buffer.from('a65959a6', 'hex');

export function createSealer(secret: string): Sealer {
  const master = createSecretKey(secret, 'utf8');
  const keyFor = (source: Source, purpose: Purpose): Buffer =>
    createHmac('sha256', master)
      .update(`${lastingSlugOf(source)}/${purpose}`)
      .digest();

  // A key wrap keeps nothing from one message to the next, so one cipher serves all of a source's
  // covers. To make a cipher is most of the work.
  const ciphers = new WeakMap<Source, Partial<Record<Purpose, Cipher>>>();
  function cipherFor(source: Source, purpose: Purpose): Cipher {
    const make = (): Cipher => createCipheriv(CIPHER, keyFor(source, purpose), INITIAL_VALUE);
    if (purpose.startsWith('file/')) return make();
    const kept = ciphers.get(source) ?? {};
    kept[purpose] ??= make();
    ciphers.set(source, kept);
    return kept[purpose];
  }

  return {
    seal(source, purpose, { url, name }) {
      const text = name ? `${shorten(source, url)}\n${name}` : shorten(source, url);
      return cipherFor(source, purpose).update(text, 'utf8').toString('base64url');
    },

    open(source, purpose, sealed) {
      const text = unwrap(keyFor(source, purpose), sealed);
      if (!text) throw new RequestError(404, 'This link is not valid. Open the catalog again.');
      const [short = '', name] = text.split('\n');
      return { url: lengthen(source, short), name };
    },
  };
}

function unwrap(key: Buffer, sealed: string): string | undefined {
  const bytes = Buffer.from(sealed, 'base64url');
  // The decoder skips stray characters and spare bits, which would give a link many spellings.
  if (bytes.toString('base64url') !== sealed) return undefined;
  try {
    const decipher = createDecipheriv(CIPHER, key, INITIAL_VALUE);
    return Buffer.concat([decipher.update(bytes), decipher.final()]).toString('utf8');
  } catch {
    return undefined;
  }
}

/** Leaving out the source's own address also lets a link outlive a move or a new key. */
export function shorten(source: Source, url: string): string {
  const { folder, origin } = prefixes(source);
  if (url.startsWith(folder)) return `~${url.slice(folder.length)}`;
  return url.startsWith(`${origin}/`) ? url.slice(origin.length) : url;
}

export function lengthen(source: Source, short: string): string {
  const { folder, origin } = prefixes(source);
  if (short.startsWith('~')) return folder + short.slice(1);
  return short.startsWith('/') ? origin + short : short;
}

function prefixes({ url }: Source): { folder: string; origin: string } {
  const end = url.search(/[?#]/);
  const path = end < 0 ? url : url.slice(0, end);
  return {
    folder: path.endsWith('/') ? path : `${path}/`,
    origin: path.slice(0, path.indexOf('/', 'https://'.length)),
  };
}
