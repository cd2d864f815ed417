import { compact } from '../../../opds/values/field-values.js';
import { MOST_PIXELS, tooManyPixels } from '../limits.js';
import type { Bytes } from './bytes.js';
import type { Facts, Image, Pages } from './contents.js';
import { imageHeader } from './image-header.js';
import { openBook } from './open-book.js';

/** What a scan remembers of a book's contents. */
export interface Summary {
  readonly facts?: Facts;
  /** `drawn` is a page of a PDF. */
  readonly cover?: 'image' | 'drawn';
  readonly pages?: {
    readonly count: number;
    readonly type: Pages['type'];
    readonly solid: boolean;
  };
}

export async function readBook(name: string, bytes: Bytes): Promise<Summary> {
  const { facts, cover, pages } = await openBook(name, bytes);
  return compact({
    facts,
    cover: cover && (await kindOf(cover)),
    pages: pages && { count: pages.images.length, type: pages.type, solid: !!pages.unpack },
  });
}

async function kindOf(cover: Image): Promise<Summary['cover']> {
  if (!cover.start) return 'drawn';
  const header = imageHeader(await cover.start());
  if ((header?.width ?? 0) * (header?.height ?? 0) > MOST_PIXELS) throw tooManyPixels();
  return header && 'image';
}
