import type { FileHandle } from 'node:fs/promises';
import { Readable } from 'node:stream';
import fresh from 'fresh';
import parseRange from 'range-parser';
import { onAbort } from '../base/abort.js';
import type { StreamRequest, UpstreamStream } from './upstream.js';
import { UpstreamError } from './upstream-error.js';

export interface LocalFile {
  readonly handle: FileHandle;
  readonly size: number;
  /** Such as its type. `etag` and `last-modified` decide conditional requests. */
  readonly headers: UpstreamStream['headers'];
}

const CHUNK = 64 * 1024;

/** Answers as a web server would, and closes the file. */
export async function fileAnswer(
  { handle, size, headers: given }: LocalFile,
  { method, headers: asked = {}, signal }: StreamRequest,
): Promise<UpstreamStream> {
  const stillHolds = [undefined, given.etag, given['last-modified']].includes(asked['if-range']);
  const { status, start, end, contentRange } = fresh(asked, given)
    ? { status: 304, start: 0, end: 0, contentRange: undefined }
    : partOf(size, stillHolds ? asked.range : undefined);
  const headers = {
    ...given,
    'accept-ranges': 'bytes',
    'content-length': String(end - start),
    'content-range': contentRange,
  };
  if (method === 'GET' && end > start) {
    return { status, headers, body: streamOf(handle, start, end, signal) };
  }
  await handle.close();
  return { status, headers, body: Readable.from([]) };
}

interface Part {
  readonly status: number;
  readonly start: number;
  /** The first byte after it. */
  readonly end: number;
  readonly contentRange?: string;
}

/** A server may answer with the whole file, as this does for several ranges or a malformed one. */
function partOf(size: number, range = ''): Part {
  const isWellFormed = /^bytes=\s*(\d+-\d*|-\d+)\s*$/.test(range);
  if (!isWellFormed) return { status: 200, start: 0, end: size };
  // range-parser refuses a suffix that is longer than the file, which means all of it.
  const parsed = parseRange(
    size,
    Number(range.slice('bytes='.length)) < -size ? 'bytes=0-' : range,
  );
  const part = Array.isArray(parsed) ? parsed[0] : undefined;
  if (!part) return { status: 416, start: 0, end: 0, contentRange: `bytes */${size}` };
  const contentRange = `bytes ${part.start}-${part.end}/${size}`;
  return { status: 206, start: part.start, end: part.end + 1, contentRange };
}

/** Unlike Node's own, it fails if the file ends early. */
function streamOf(handle: FileHandle, start: number, end: number, signal: AbortSignal): Readable {
  let position = start;
  const body = new Readable({
    async read() {
      const buffer = Buffer.allocUnsafe(Math.min(CHUNK, end - position));
      const read = await handle.read({ buffer, position }).catch(() => undefined);
      if (!read?.bytesRead) {
        body.destroy(new UpstreamError('unreachable', 'the file could not be read to its end'));
        return;
      }
      position += read.bytesRead;
      body.push(buffer.subarray(0, read.bytesRead));
      if (position === end) body.push(null);
    },
    destroy(error, done) {
      stopListening();
      handle.close().then(() => done(error), done);
    },
  });
  const stopListening = onAbort(signal, () => body.destroy(signal.reason));
  // Whoever reads it hears of a failure. Until then, one must not end the process.
  return body.on('error', () => {});
}
