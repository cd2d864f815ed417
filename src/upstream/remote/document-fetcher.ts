import { addAbortSignal, type Readable } from 'node:stream';
import pLimit from 'p-limit';
import { untilAborted } from '../../base/abort.js';
import { type Clock, MINUTE, SECOND, sleep } from '../../base/clock.js';
import type { RawDocument } from '../../opds/parse/parse-document.js';
import { type FeedRequest, NOT_MODIFIED, type Validators } from '../upstream.js';
import { UpstreamError } from '../upstream-error.js';
import { contentCodings, decompressDocument } from './decompress.js';
import { discard } from './exchange.js';
import type { HttpClient } from './http-client.js';
import { withDeadline } from './network/deadline.js';

const MAX_BYTES = 32 * 1024 * 1024;
const MAX_TIME = 2 * MINUTE;
const CONNECTIONS = 4;
const MAX_RETRIES = 3;
/** A longer wait is left to the poller's back-off. */
const LONGEST_RETRY_WAIT = 30 * SECOND;

export interface DocumentRequest extends FeedRequest {
  readonly accept: string;
  readonly isRoot?: boolean;
}

export interface FetchedDocument extends Validators {
  readonly raw: RawDocument;
}

type UnconditionalRequest = DocumentRequest & { etag?: never; lastModified?: never };
type Result = FetchedDocument | typeof NOT_MODIFIED;

/** Reads whole documents of one source, a few at a time and within the limits. */
export class DocumentFetcher {
  readonly #connection = pLimit(CONNECTIONS);
  readonly #backgroundTurn = pLimit(CONNECTIONS - 1);

  constructor(
    private readonly client: HttpClient,
    private readonly clock: Clock,
  ) {}

  fetch(url: string, request: UnconditionalRequest): Promise<FetchedDocument>;
  fetch(url: string, request: DocumentRequest): Promise<Result>;
  fetch(url: string, request: DocumentRequest): Promise<Result> {
    const { signal, background } = request;
    const deadline = { clock: this.clock, delay: MAX_TIME, signal, late: tooSlow };
    const run = (): Promise<Result> =>
      withDeadline(deadline, (inTime) => this.#withRetries(url, { ...request, signal: inTime }));
    return background ? untilAborted(this.#backgroundTurn(run), signal) : run();
  }

  async #withRetries(url: string, request: DocumentRequest): Promise<Result> {
    for (let retry = 0; ; retry++) {
      try {
        return await this.#connection(() => this.#read(url, request));
      } catch (error) {
        const asked = request.background && retry < MAX_RETRIES ? askedWait(error) : undefined;
        if (asked === undefined || asked > LONGEST_RETRY_WAIT) throw error;
        // Some limiters say "Retry-After: 0" and then refuse again.
        await sleep(this.clock, Math.max(asked, SECOND * 2 ** retry), request.signal);
      }
    }
  }

  async #read(url: string, request: DocumentRequest): Promise<Result> {
    const { accept, etag, lastModified, signal } = request;
    const answer = await this.client.request(url, {
      method: 'GET',
      headers: {
        accept,
        'accept-encoding': 'gzip, deflate, br',
        ...(etag && { 'if-none-match': etag }),
        ...(lastModified && { 'if-modified-since': lastModified }),
      },
      signal,
      maxSilence: MAX_TIME,
      startsSession: request.isRoot,
      expect: etag || lastModified ? [200, 203, 304] : [200, 203],
    });
    try {
      const { status, headers, body } = answer;
      if (status === 304) return NOT_MODIFIED;
      if (Number(headers['content-length']) > MAX_BYTES) throw tooLarge();
      const codings = contentCodings(headers['content-encoding']);
      const bytes = await readAll(addAbortSignal(signal, await decompressDocument(body, codings)));
      return {
        raw: { bytes, url: answer.url, contentType: headers['content-type'] },
        etag: headers.etag,
        lastModified: headers['last-modified'],
      };
    } finally {
      discard(answer);
    }
  }
}

async function readAll(body: Readable): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > MAX_BYTES) throw tooLarge();
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

function askedWait(error: unknown): number | undefined {
  if (!(error instanceof UpstreamError)) return undefined;
  const { status, retryAfter } = error.details;
  return status === 429 || status === 503 ? retryAfter : undefined;
}

function tooLarge(): UpstreamError {
  return new UpstreamError('too-large', 'the document is larger than the limit of 32 MiB', {
    advice: 'Turn on paging in that server, if it can.',
  });
}

function tooSlow(): UpstreamError {
  return new UpstreamError('timeout', 'the document did not arrive within the limit of 2 minutes');
}
