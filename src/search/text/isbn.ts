const LABEL = /^(?:urn:)?isbn(?:[- ]?1[03](?=[:\s]))?[:\s]*/i;
const SEPARATORS = /[\s\-\u2010-\u2015\u2212]/g;

/** Bodies that tools write when they have no ISBN. Several have a valid check digit. */
const PLACEHOLDER = /^(?:(\d)\1{8}|012345678|123456789|987654321)$/;

/** The ISBN-13 that this ISBN-10 or ISBN-13 stands for, if it is a real one. */
export function toIsbn13(text: string): string | undefined {
  // A quick way out, as this is called for every word of every query.
  if (!/\d/.test(text)) return undefined;
  const code = text.trim().replace(LABEL, '').replace(SEPARATORS, '').toUpperCase();
  const isbn = /^\d{9}[\dX]$/.test(code) ? fromIsbn10(code) : code;
  if (!isbn || !/^97[89]\d{10}$/.test(isbn) || PLACEHOLDER.test(isbn.slice(3, 12))) {
    return undefined;
  }
  return isbn.endsWith(checkDigit(isbn)) ? isbn : undefined;
}

function fromIsbn10(code: string): string | undefined {
  let sum = 0;
  for (let at = 0; at < 10; at++) sum += (10 - at) * (code[at] === 'X' ? 10 : Number(code[at]));
  const body = `978${code.slice(0, 9)}`;
  return sum % 11 === 0 ? body + checkDigit(body) : undefined;
}

function checkDigit(isbn: string): string {
  let sum = 0;
  for (let at = 0; at < 12; at++) sum += Number(isbn[at]) * (at % 2 === 0 ? 1 : 3);
  return String((10 - (sum % 10)) % 10);
}

const FIRST_BODY = 978_000_000_000;

/** An ISBN-13 as a number that fits 31 bits. */
export function packIsbn(isbn13: string): number {
  return Number(isbn13.slice(0, 12)) - FIRST_BODY;
}

export function unpackIsbn(packed: number): string {
  const body = String(FIRST_BODY + packed);
  return body + checkDigit(body);
}
