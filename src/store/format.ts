import { type Records, StoreError } from './store.js';

/** The one table, in either database. */
export const TABLE = 'opds_records';

export const FORMAT_KEY = 'format';

/** Raise it whenever an older release would misread what this one writes. */
const FORMAT_VERSION = '1';

export const NEW_STORE: Records = [[FORMAT_KEY, FORMAT_VERSION]];

/** Gives `checkFormat` what it needs: the version, and another record's key if there is one. */
export function formatQuery(table: string): string {
  return `SELECT (SELECT value FROM ${table} WHERE key = '${FORMAT_KEY}') AS version,
    (SELECT key FROM ${table} WHERE key <> '${FORMAT_KEY}' LIMIT 1) AS other`;
}

export interface FormatRow {
  readonly version: string | null;
  readonly other: string | null;
}

/**
 * Returns whether the store holds anything, and throws if this release can't use it. `place` names
 * it, as in "the file /data/store.sqlite".
 */
export function checkFormat([row]: readonly FormatRow[], place: string): boolean {
  const { version = null, other = null } = row ?? {};
  if (version === FORMAT_VERSION || (version === null && other === null)) return other !== null;
  if (Number(version) > Number(FORMAT_VERSION)) {
    throw new StoreError(
      `${place} was written by a newer opds-aggregator (format ${Number(version)}; this one ` +
        `reads ${FORMAT_VERSION}) and was left untouched. Upgrade, or use another store.`,
    );
  }
  throw foreignStore(place);
}

export function notEmpty(place: string): StoreError {
  return new StoreError(`${place} isn't empty, so nothing was copied. Name a new or empty one.`);
}

export function nothingToCopy(place: string): StoreError {
  return new StoreError(`${place} holds no store, so nothing was copied.`);
}

export function foreignStore(place: string): StoreError {
  return new StoreError(
    `${place} holds data that isn't opds-aggregator's and was left untouched. Use another store.`,
  );
}
