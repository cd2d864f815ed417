import type { Entry } from '../../../opds/model.js';
import { timestamp } from '../../../opds/values/dates.js';

/** What a file says of its book. */
export type Facts = Partial<Omit<Entry, 'id' | 'links' | 'updated' | 'group'>>;

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Picture {
  readonly bytes: Uint8Array;
  /** Present if the bytes are RGBA pixels and not an image file. */
  readonly raw?: Size;
}

export interface Image {
  /** Enough of an image file to tell its type and size. Absent for what has to be drawn. */
  start?(): Promise<Buffer>;
  /** What has to be drawn is drawn to fit `box`. */
  read(box: Size): Promise<Picture>;
}

export interface Pages {
  readonly type: 'image/jpeg' | 'image/png';
  readonly images: readonly Image[];
  /** For a solid archive, where a page can only be had by decoding all before it. */
  unpack?(keep: (page: number, bytes: Buffer) => void): void;
}

/** Marks facts as Calibre's own. They are complete: what they lack, the owner has removed. */
export interface CalibreEntry {
  /** When the book was added to Calibre. */
  readonly added?: number;
}

export function calibreEntry(added: string | undefined): CalibreEntry {
  const time = Date.parse(timestamp(added) ?? '');
  return Number.isNaN(time) ? {} : { added: time };
}

/** An opened book. Its images can be read for as long as the file is open. */
export interface Contents {
  readonly facts: Facts;
  readonly calibre?: CalibreEntry;
  readonly cover?: Image;
  readonly pages?: Pages;
}

export const IMAGE_START = 64 * 1024;

export function imageOf(read: (length?: number) => Buffer | Promise<Buffer>): Image {
  return { start: async () => read(IMAGE_START), read: async () => ({ bytes: await read() }) };
}
