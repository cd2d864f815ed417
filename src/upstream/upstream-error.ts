/** Few and fixed, because they label metrics. */
export type UpstreamFault =
  | 'unreachable'
  | 'certificate'
  | 'timeout'
  | 'login'
  | 'status'
  | 'redirects'
  | 'forbidden-address'
  | 'too-large'
  | 'web-page'
  | 'malformed';

export interface FaultDetails {
  /** What to do about it, as a sentence. */
  readonly advice?: string;
  readonly status?: number;
  /** In milliseconds. */
  readonly retryAfter?: number;
  /** For a web page: the catalog that it links to. It may hold secrets, unlike the rest. */
  readonly advertised?: string;
}

/** Its message is safe to show and to log: it holds no address and no secret. */
export class UpstreamError extends Error {
  override readonly name = 'UpstreamError';

  /** `reason` continues "My Calibre: ", as in "the server refused the login (401)". */
  constructor(
    readonly fault: UpstreamFault,
    readonly reason: string,
    readonly details: FaultDetails = {},
  ) {
    super(details.advice ? `${reason}. ${details.advice}` : `${reason}.`);
  }
}

/** For `catch`: makes a source's failure a value, and lets any other error pass. */
export function asFailure(error: unknown): UpstreamError {
  if (error instanceof UpstreamError) return error;
  throw error;
}

/** Whether the failure may mean that the whole source is away. A gateway says so with 502 and up. */
export function isOutage(error: unknown): error is UpstreamError {
  if (!(error instanceof UpstreamError)) return false;
  const { fault, details } = error;
  if (fault === 'status') return (details.status ?? 0) >= 502 && details.retryAfter === undefined;
  return fault === 'unreachable' || fault === 'timeout' || fault === 'certificate';
}
