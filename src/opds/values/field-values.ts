// Checks on single values, shared by the parsers and the renderers.

const PLAIN_MEDIA_TYPE = /^[a-z]+\/[a-z\d.+-]+(?:;[\w=-]+)*$/;

/** Without its undefined fields. */
export function compact<T extends object>(fields: T): T {
  const present: Partial<T> = {};
  for (const key in fields) if (fields[key] !== undefined) present[key] = fields[key];
  return present as T;
}

/** The items that exist, or nothing if none do. */
export function listOf<T>(items: readonly (T | undefined)[] | undefined): T[] | undefined {
  const present = items?.filter((item) => item !== undefined);
  return present?.length ? present : undefined;
}

/** The first item for each key. */
export function uniqueBy<T>(items: readonly T[], keyOf: (item: T) => unknown): T[] {
  const seen = new Set();
  return items.filter((item) => seen.size < seen.add(keyOf(item)).size);
}

/** A number, also when quoted or written with a decimal comma. */
export function decimal(value: unknown): number | undefined {
  const isNumeral = typeof value === 'string' && /^[+-]?(\d+([.,]\d*)?|\.\d+)$/.test(value.trim());
  const number = isNumeral ? Number(value.replace(',', '.')) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

export function wholeNumber(value: unknown, least = 0): number | undefined {
  const isGrouped = typeof value === 'string' && /^\d{1,3}(,\d{3}){1,4}$/.test(value);
  const number = decimal(isGrouped ? value.replaceAll(',', '') : value) ?? Number.NaN;
  return Number.isSafeInteger(number) && number >= least ? number : undefined;
}

export function isTrue(value: unknown): boolean {
  return value === true || (typeof value === 'string' && /^(true|1)$/i.test(value.trim()));
}

/** In lower case and without spaces between its parameters, if it is a media type at all. */
export function mediaType(text: string | undefined): string | undefined {
  if (!text) return undefined;
  if (PLAIN_MEDIA_TYPE.test(text)) return text;
  const [essence = '', ...parameters] = text.split(';').map((part) => part.trim());
  if (!/^[a-z][\w.+-]*\/[\w.+-]+$/i.test(essence)) return undefined;
  const legible = parameters.filter((parameter) => /^[ -~]+$/.test(parameter));
  return [essence.toLowerCase(), ...legible].join(';');
}
