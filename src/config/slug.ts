import { fingerprint } from '../base/hash.js';

export function slugOf(name: string): string {
  const slug = dashed(name).replace(/^-/, '');
  return slug || `source-${fingerprint(name.normalize('NFC')).toString(36).slice(-6)}`;
}

/**
 * `Мои Books` and `Books` have the same slug here, but not in the Go project, which keeps a leading
 * dash. Such a pair keeps it too, so that its config still loads.
 */
export function slugAmong(name: string, names: readonly string[]): string {
  const slug = slugOf(name);
  const isTaken = names.some((other) => dashed(other) === slug);
  return isTaken ? dashed(name) || slug : slug;
}

function dashed(name: string): string {
  return name
    .replace(/[^\w -]/g, '')
    .replace(/[ _-]+/g, '-')
    .replace(/-$/, '')
    .toLowerCase();
}
