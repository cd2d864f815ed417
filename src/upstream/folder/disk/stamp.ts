import type { Stats } from 'node:fs';

/** A file's size and date, which change when it does. */
export type Stamp = string;

export function stampOf({ size, mtimeMs }: Stats): Stamp {
  return `${size} ${mtimeMs}`;
}

export const sizeOf = (stamp: Stamp): number => Number.parseInt(stamp, 10);
export const modifiedAt = (stamp: Stamp): number =>
  Number.parseFloat(stamp.slice(stamp.indexOf(' ')));
