import type { Readable } from 'node:stream';
import { bookFileName } from '../opds/book-file-name.js';
import { bareType, type FileFormat, formatOf } from '../opds/file-formats.js';
import { blame } from '../upstream/blame.js';
import type { StreamRequest, Upstream, UpstreamStream } from '../upstream/upstream.js';
import { UpstreamError } from '../upstream/upstream-error.js';
import { attachedName, attachment, withExtension } from './download-name.js';
import { imageType, isPageOrFeed, mayBePageOrFeed, readStart } from './sniff.js';

/** A source's answer, checked and ready to be passed on: `start`, and then `rest`. */
export interface Relayed {
  readonly slug: string;
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly start: Buffer;
  readonly rest: Readable;
}

export interface WantedFile {
  readonly url: string;
  /** Without the extension. The source's own name serves where there is none. */
  readonly name?: string;
  readonly format?: FileFormat;
}

const PASSED_ON = ['content-length', 'content-range', 'accept-ranges', 'etag', 'last-modified'];

export function relayFile(
  upstream: Upstream,
  file: WantedFile,
  request: StreamRequest,
): Promise<Relayed> {
  return relay(upstream, file.url, request, ({ headers }, start) => {
    const type = headers['content-type'];
    const isHtmlBook = file.format?.name === 'html' || file.format?.name === 'xhtml';
    if (!isHtmlBook && isPageOrFeed(type, start)) throw notWhatWasAsked(upstream, 'the book');
    const theirName = attachedName(headers['content-disposition']) ?? '';
    const format = file.format ?? formatOf({ href: theirName || file.url, type });
    const name = file.name ?? bookFileName(theirName.replace(/\.\w+$/, ''));
    return {
      'content-type': format?.type ?? (bareType(type) || 'application/octet-stream'),
      'content-disposition': attachment(withExtension(name, format)),
    };
  });
}

export function relayImage(
  upstream: Upstream,
  url: string,
  request: StreamRequest,
): Promise<Relayed> {
  return relay(upstream, url, request, ({ headers }, start) => {
    const type = imageType(headers['content-type'], start);
    if (!type) throw notWhatWasAsked(upstream, 'an image');
    return { 'content-type': type };
  });
}

/** `describe` gives our own headers, or throws if the content isn't fit to pass on. */
async function relay(
  upstream: Upstream,
  url: string,
  request: StreamRequest,
  describe: (answer: UpstreamStream, start: Buffer) => Record<string, string>,
): Promise<Relayed> {
  let answer: UpstreamStream | undefined;
  try {
    answer = await open(upstream, url, request);
    const { status, body } = answer;
    const headers = passedOn(answer);
    const { slug } = upstream.source;
    if (status === 304 || status === 416) {
      // Such a body is the source's own error page.
      body.destroy();
      const { 'content-length': _, ...withoutLength } = headers;
      return { slug, status, headers: withoutLength, start: Buffer.alloc(0), rest: body };
    }
    const start = await readStart(body);
    return { slug, status, headers: { ...headers, ...describe(answer, start) }, start, rest: body };
  } catch (error) {
    answer?.body.destroy();
    throw blame(upstream.source, error);
  }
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

function passedOn({ headers }: UpstreamStream): Record<string, string> {
  return Object.fromEntries(
    PASSED_ON.flatMap((name) => (headers[name] === undefined ? [] : [[name, headers[name]]])),
  );
}

function notWhatWasAsked({ source }: Upstream, wanted: string): UpstreamError {
  return new UpstreamError('web-page', `the server sent a page instead of ${wanted}`, {
    advice: `It may want a login; check ${source.configKey}.auth in your config.`,
  });
}
