import type { Readable } from 'node:stream';
import { settingPlace } from '../../config/setting-name.js';
import { blame } from '../../upstream/blame.js';
import type { StreamRequest, Upstream, UpstreamStream } from '../../upstream/upstream.js';
import { UpstreamError, type UpstreamFault } from '../../upstream/upstream-error.js';
import { forTheWhole, ignoresIfRange, startsInside, withOneRangeAtMost } from './ranges.js';
import { imageType, mayBePageOrFeed, readStart } from './sniff.js';

/** A source's answer, checked and ready to be passed on: `start`, and then `rest`. */
export interface Relayed {
  readonly slug: string;
  readonly url: string;
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly start: Buffer;
  readonly rest: Readable;
  /** It has no length and no chunks, so a source that breaks off seems to have finished. */
  readonly mayBeCut?: boolean;
}

export interface RelayRequest extends StreamRequest {
  /** Told when a source has answered, but then sends the wrong thing or breaks off. */
  readonly onFault?: (slug: string, fault: UpstreamFault) => void;
}

/** Gives our own headers, or throws if the content isn't fit to pass on. */
type Describe = (answer: UpstreamStream, start: Buffer) => Record<string, string>;

const PASSED_ON = ['content-length', 'content-range', 'accept-ranges', 'etag', 'last-modified'];

export function relayImage(
  upstream: Upstream,
  url: string,
  request: RelayRequest,
): Promise<Relayed> {
  // Only its first bytes tell what an image is.
  return relay(upstream, url, forTheWhole(request), ({ headers }, start) => {
    const type = imageType(headers['content-type'], start);
    if (!type) throw notWhatWasAsked(upstream, 'an image');
    return { 'content-type': type };
  });
}

export async function relay(
  upstream: Upstream,
  url: string,
  request: RelayRequest,
  describe: Describe,
): Promise<Relayed> {
  const { source } = upstream;
  const { slug } = source;
  const report = (error: unknown): void => {
    if (error instanceof UpstreamError) request.onFault?.(slug, error.fault);
  };
  let answer: UpstreamStream | undefined;
  try {
    answer = await openSound(upstream, url, withOneRangeAtMost(request));
    const { status, body } = answer;
    const headers = passedOn(answer);
    if (status === 304 || status === 416) {
      // Such a body is the source's own error page.
      body.destroy();
      const { 'content-length': _, ...withoutLength } = headers;
      return { slug, url, status, headers: withoutLength, start: Buffer.alloc(0), rest: body };
    }
    const start = await readStart(body);
    Object.assign(headers, describe(answer, start));
    const mayBeCut = !headers['content-length'] && !answer.headers['transfer-encoding'];
    return { slug, url, status, headers, start, rest: body.once('error', report), mayBeCut };
  } catch (error) {
    if (answer) report(error);
    answer?.body.destroy();
    throw blame(source, error);
  }
}

/** All of its bytes. A failure names the source. */
export async function* bytesOf(upstream: Upstream, relayed: Relayed): AsyncIterable<Buffer> {
  try {
    yield relayed.start;
    yield* relayed.rest as AsyncIterable<Buffer>;
  } catch (error) {
    throw blame(upstream.source, error);
  } finally {
    relayed.rest.destroy();
  }
}

/** For what is small enough to hold in memory. */
export async function readWhole(
  upstream: Upstream,
  relayed: Relayed,
  what: string,
  largestMib: number,
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytesOf(upstream, relayed)) {
    size += chunk.length;
    if (size > largestMib * 2 ** 20) {
      const reason = `${what} is larger than ${largestMib} MiB`;
      throw blame(upstream.source, new UpstreamError('too-large', reason));
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

export function notWhatWasAsked({ source }: Upstream, wanted: string): UpstreamError {
  return new UpstreamError('web-page', `the server sent a page instead of ${wanted}`, {
    advice: `It may want a login; check ${settingPlace(source, 'auth')}.`,
  });
}

/** Asks for the whole where a part may be of another file, or of a login page. */
async function openSound(
  upstream: Upstream,
  url: string,
  request: StreamRequest,
): Promise<UpstreamStream> {
  const answer = await open(upstream, url, request);
  const mayBeOfPage = startsInside(answer) && mayBePageOrFeed(answer.headers['content-type']);
  if (!mayBeOfPage && !ignoresIfRange(request, answer)) return answer;
  answer.body.destroy();
  return open(upstream, url, forTheWhole(request));
}

/** Some servers refuse HEAD, and others answer it with a type that only the content can belie. */
async function open(
  upstream: Upstream,
  url: string,
  request: StreamRequest,
): Promise<UpstreamStream> {
  if (request.method === 'HEAD') {
    try {
      const answer = await upstream.open(url, request);
      if (!mayBePageOrFeed(answer.headers['content-type'])) return answer;
      answer.body.destroy();
    } catch (error) {
      if (!(error instanceof UpstreamError && error.details.status)) throw error;
    }
  }
  return upstream.open(url, { ...request, method: 'GET' });
}

export function passedOn({ headers }: UpstreamStream): Record<string, string> {
  return Object.fromEntries(
    PASSED_ON.flatMap((name) => (headers[name] === undefined ? [] : [[name, headers[name]]])),
  );
}
