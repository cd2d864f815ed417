import { hash } from 'node:crypto';

/** 96 bits of SHA-256, safe in URLs and store keys. */
export function digest(content: string | Buffer): string {
  return hash('sha256', content, 'base64url').slice(0, 16);
}

/** 52 bits of SHA-256, for large sets that fit a `Float64Array`. Stored, so it must not change. */
export function fingerprint(text: string): number {
  return Number.parseInt(hash('sha256', text, 'hex').slice(0, 13), 16);
}
