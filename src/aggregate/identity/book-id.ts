import { fingerprint } from '../../base/hash.js';

const ID_LENGTH = 11;
const SOURCE_LENGTH = 5;

/** An id is a fingerprint in base 36. */
export function spellId(id: number): string {
  return id.toString(36).padStart(ID_LENGTH, '0');
}

export function parseId(text: string): number | undefined {
  const id = Number.parseInt(text, 36);
  return Number.isSafeInteger(id) && spellId(id) === text ? id : undefined;
}

/**
 * For a source's copy that the owner splits off. It starts with the book's id, so that links and
 * shelves lead back to that book when the split is undone.
 */
export function splitId(id: string, lastingSlug: string): string {
  return id + spellId(fingerprint(lastingSlug)).slice(-SOURCE_LENGTH);
}

/** The id of the book that it was split from. Undefined for any other id. */
export function splitFrom(id: string): string | undefined {
  return id.length === ID_LENGTH + SOURCE_LENGTH ? id.slice(0, ID_LENGTH) : undefined;
}

/** What `Identities.bookOf` takes for an id of either kind. */
export function idNumber(id: string): number {
  return parseId(id) ?? fingerprint(id);
}
