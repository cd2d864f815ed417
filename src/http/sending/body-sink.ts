import type { ServerResponse } from 'node:http';
import { Writable } from 'node:stream';
import { giveBack } from '../../upstream/remote/network/large-reads.js';

/**
 * The response as a stream that shows each chunk, and gives it back once it is sent. `length` is
 * NaN where it isn't known.
 */
export function bodySink(
  response: ServerResponse,
  length: number,
  onChunk: (chunk: Buffer) => void,
): Writable {
  let left = length;
  const sink = new Writable({
    write(chunk: Buffer, _, done) {
      if (chunk.length === 0) return done();
      onChunk(chunk);
      left -= chunk.length;
      response.write(chunk, (error) => {
        if (!error) giveBack(chunk);
        done(error);
      });
      if (left === 0) response.end();
    },
    final: (done) => void (response.writableEnded ? done() : response.end(done)),
  });
  // A write to a socket that has just closed never calls back.
  response.once('close', () => {
    if (!response.writableFinished) sink.destroy();
  });
  return sink;
}
