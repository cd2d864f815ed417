import { setFlagsFromString } from 'node:v8';
import { parentPort } from 'node:worker_threads';
import { type Flaw, flawOf } from '../flaw.js';
import type { Picture } from '../formats/contents.js';
import { JOBS, type JobName } from './jobs.js';
import { ownMemory } from './own-memory.js';

export interface JobRequest {
  readonly name: JobName;
  readonly input: unknown;
}

/** A worker is `spent` when a library has crashed in it, and may have lost its state. */
export type JobReply =
  { readonly result: unknown } | { readonly flaw: Flaw; readonly spent: boolean };

// The server turns this off to save memory, but the libraries for PDF and RAR gain from it.
setFlagsFromString('--wasm-dynamic-tiering');

parentPort?.on('message', async ({ name, input }: JobRequest) => {
  const reply: JobReply = await JOBS[name](input as never).then(
    (result) => ({ result }),
    (error: unknown) => ({ flaw: flawOf(error), spent: isCrash(error) }),
  );
  const picture = name === 'picture' && 'result' in reply && (reply.result as Picture | undefined);
  parentPort?.postMessage(reply, picture ? ownMemory(picture.bytes) : []);
});

function isCrash(error: unknown): boolean {
  return !(error instanceof Error) || error.name === 'RuntimeError';
}
