/**
 * `unfinished` may be a copy under way, `changed` is no longer what the scan saw, and `unreadable`
 * is the disk's refusal: all three can pass. `unsupported` means that a library is missing.
 */
export type FlawKind =
  'broken' | 'unfinished' | 'changed' | 'encrypted' | 'oversized' | 'unreadable' | 'unsupported';

/** Why a file can't be read. `reason` continues its name, as in "is encrypted", and has no path. */
export interface Flaw {
  readonly kind: FlawKind;
  readonly reason: string;
}

export class FlawError extends Error {
  override readonly name = 'FlawError';

  constructor(
    readonly kind: FlawKind,
    reason: string,
  ) {
    super(reason);
  }
}

export const encrypted = (): FlawError => new FlawError('encrypted', 'is encrypted');
export const cutShort = (): FlawError => new FlawError('unfinished', 'is cut short');
export const fileChanged = (): FlawError => new FlawError('changed', 'is being written');

/** The message of any other error is dropped, as it may quote a path. */
export function flawOf(error: unknown): Flaw {
  if (error instanceof FlawError) return { kind: error.kind, reason: error.message };
  const { syscall, code } = (error ?? {}) as NodeJS.ErrnoException;
  if (syscall) return { kind: 'unreadable', reason: `can't be opened (${code})` };
  return { kind: 'broken', reason: 'is damaged' };
}
