import { RequestError } from '../../base/request-error.js';

/** Where a reader is in a document, in the words of KOReader's sync. Part of the store format. */
export interface Place {
  /** An id that the device made, of any book. */
  readonly document: string;
  /** Means something only to the device. */
  readonly progress: string;
  /** From 0 to 1. */
  readonly percentage: number;
  readonly device: string;
  readonly device_id?: string;
  /** By our clock, in seconds. */
  readonly timestamp: number;
}

export type ReportedPlace = Omit<Place, 'timestamp'>;

/** It is part of a key, and PostgreSQL's keys end at 255 characters. */
const DOCUMENT_ID = /^[^\p{Cc}\p{Cs}]{1,128}$/u;

export function isDocumentId(value: unknown): value is string {
  return typeof value === 'string' && DOCUMENT_ID.test(value);
}

/** Fields that we don't know are left out. The original server refuses bad ones with 403. */
export function readPlace(body: unknown): ReportedPlace {
  const { document, progress, percentage, device, device_id } = Object(body) as Record<
    string,
    unknown
  >;
  if (!isDocumentId(document)) throw refusal('document', 'an id of up to 128 characters');
  // A PDF's page may come as a number, and the original server reads a number in quotes.
  const position = typeof progress === 'number' ? String(progress) : progress;
  const share =
    typeof percentage === 'string' && percentage.trim() ? Number(percentage) : percentage;
  if (typeof position !== 'string') throw refusal('progress', 'text');
  if (typeof share !== 'number' || !(share >= 0 && share <= 1)) {
    throw refusal('percentage', 'a number from 0 to 1');
  }
  if (typeof device !== 'string') throw refusal('device', 'text');
  return {
    document,
    progress: position,
    percentage: share,
    device,
    device_id: typeof device_id === 'string' ? device_id : undefined,
  };
}

function refusal(field: string, expected: string): RequestError {
  return new RequestError(403, `The field "${field}" must be ${expected}.`);
}
