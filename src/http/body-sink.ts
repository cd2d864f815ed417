import type { ServerResponse } from 'node:http';
import { Writable } from 'node:stream';
import { giveBack } from '../upstream/remote/network/large-reads.js';

/** The response as a stream that counts each chunk, and gives it back once it is sent. */
export function bodySink(response: ServerResponse, count: (bytes: number) => void): Writable {
  const sink = new Writable({
    write(chunk: Buffer, _, done) {
      count(chunk.length);
      response.write(chunk, (error) => {
        if (!error) giveBack(chunk);
        done(error);
      });
    },
    final: (done) => void response.end(done),
  });
  // A write to a socket that has just closed never calls back.
  response.once('close', () => {
    if (!response.writableFinished) sink.destroy();
  });
  return sink;
}
