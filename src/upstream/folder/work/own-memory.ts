import { MessageChannel } from 'node:worker_threads';

/** Smaller buffers are cut from a pool that Node shares among them. */
const SMALLEST = 64 * 1024;

const nobody = new MessageChannel().port1;
nobody.close();

/** A transfer list that hands these bytes over, unless they share their memory with others. */
export function ownMemory({ buffer, length }: Uint8Array): ArrayBuffer[] {
  // A decoder may leave a spare byte at the end.
  const isOwn = length >= SMALLEST && buffer.byteLength - length <= 1;
  return isOwn && buffer instanceof ArrayBuffer ? [buffer] : [];
}

/** Drops the bytes now, by sending them to nobody. V8 would wait until 64 MB had piled up. */
export function free(bytes: Uint8Array): void {
  nobody.postMessage(undefined, ownMemory(bytes));
}
