import { createHash } from 'node:crypto';
import { readSync } from 'node:fs';
import { digest } from '../../../base/hash.js';
import { MIB } from '../limits.js';

const SAMPLE = 128 * 1024;
const END = 8 * 1024;

/** A file of any size, read in parts. */
export interface Bytes {
  readonly size: number;
  /** Shorter than `length` at the end of the file. */
  at(position: number, length: number): Buffer;
  /** Like `at`, into memory that is there already. Gives the number of bytes. */
  fill(target: Uint8Array, position: number): number;
}

export function bytesOfFile(descriptor: number, size: number): Bytes {
  const fill = (target: Uint8Array, position: number): number => {
    const length = Math.min(target.length, size - position);
    let filled = 0;
    for (let read = 1; read > 0 && filled < length; filled += read) {
      read = readSync(descriptor, target, filled, length - filled, position + filled);
    }
    return filled;
  };
  return {
    size,
    fill,
    at(position, length) {
      const buffer = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - position)));
      return buffer.subarray(0, fill(buffer, position));
    },
  };
}

export function lastBytes(bytes: Bytes, length: number): Buffer {
  return bytes.at(Math.max(0, bytes.size - length), length);
}

/** Of a large file, the ends tell enough: archives end in the checksums of all their entries. */
export function hashOf(bytes: Bytes): string {
  const hash = createHash('sha256').update(`${bytes.size}\n`);
  if (bytes.size <= MIB) hash.update(bytes.at(0, MIB));
  else {
    const last = bytes.size - SAMPLE;
    for (const at of [0, Math.floor(last / 2), last]) hash.update(bytes.at(at, SAMPLE));
  }
  // Saved links hold it, so it must not change.
  return hash.digest('base64url').slice(0, 16);
}

/** Far cheaper than `hashOf`. With the size, it tells whether a file with a new date has changed. */
export function hashOfEnds(bytes: Bytes): string {
  return digest(Buffer.concat([bytes.at(0, END), lastBytes(bytes, END)]));
}
