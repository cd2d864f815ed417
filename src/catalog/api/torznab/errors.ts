import { XmlWriter } from '../../../opds/render/xml-writer.js';

/** Newznab's codes, which Torznab shares, by the HTTP status that means the same. */
const CODES: Readonly<Record<number, number>> = {
  400: 201,
  401: 100,
  403: 102,
  404: 202,
  429: 500,
};
const UNKNOWN_ERROR = 900;

/** To be sent with status 200, as LazyLibrarian reads no other answer. */
export function torznabError(status: number, message: string): string {
  const code = CODES[status] ?? UNKNOWN_ERROR;
  // Prowlarr and Readarr look for these words to tell the user which field is wrong.
  const description = status === 401 ? `Invalid API Key. ${message}` : message;
  return XmlWriter.document('error', { code, description });
}
