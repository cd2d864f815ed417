import { MessageChannel } from 'node:worker_threads';

/** Smaller buffers are cut from a pool that Node shares among them. */
const SMALLEST = 64 * 1024;

const closedPort = new MessageChannel().port1;
closedPort.close();

/** A transfer list that hands these bytes over, unless they share their memory with others. */
export function ownMemory({ buffer, length }: Uint8Array): ArrayBuffer[] {
  // A decoder may leave a spare byte at the end.
  const isOwn = length >= SMALLEST && buffer.byteLength - length <= 1;
  return isOwn && buffer instanceof ArrayBuffer ? [buffer] : [];
}

/** Frees the bytes now, by sending them to a closed port. V8 would wait until 64 MB had piled up. */
export function free(bytes: Uint8Array): void {
  closedPort.postMessage(undefined, ownMemory(bytes));
}
