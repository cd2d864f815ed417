import type { OnReadOpts } from 'node:net';

const SLAB_BYTES = 512 * 1024;
const LEAST_ROOM = 64 * 1024;
const MOST_SPARES = 8;

/** For each slab, the bytes that are still to be read into or to be given back. */
const bytesOut = new WeakMap<ArrayBufferLike, number>();
const spares: ArrayBufferLike[] = [];

/**
 * Node reads 64 KiB at a time, and larger reads make a download twice as quick. Small reads share
 * a slab, so that a source that drips can't pin one with each byte.
 */
export function largeReads(deliver: (chunk: Buffer) => boolean): OnReadOpts {
  let room: Buffer = Buffer.alloc(0);
  return {
    buffer() {
      if (room.length >= LEAST_ROOM) return room;
      giveBack(room);
      room = Buffer.from(spares.pop() ?? new ArrayBuffer(SLAB_BYTES));
      bytesOut.set(room.buffer, SLAB_BYTES);
      return room;
    },
    callback(length) {
      const chunk = room.subarray(0, length);
      room = room.subarray(length);
      return deliver(chunk);
    },
  };
}

/**
 * For a chunk that nothing will read again, and only once. A slab is used anew when every byte of
 * it is back, which spares a download several full garbage collections a second.
 */
export function giveBack({ buffer, length }: Buffer): void {
  const out = bytesOut.get(buffer);
  if (out === undefined || length === 0) return;
  bytesOut.set(buffer, out - length);
  if (out === length && spares.length < MOST_SPARES) spares.push(buffer);
}
