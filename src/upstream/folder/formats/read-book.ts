import { compact } from '../../../opds/values/field-values.js';
import { MOST_PIXELS, tooManyPixels } from '../limits.js';
import type { Bytes } from './bytes.js';
import type { CalibreEntry, Facts, Image, Pages } from './contents.js';
import { imageHeader } from './image-header.js';
import { openBook } from './open-book.js';

/** What a scan remembers of a book's contents. */
export interface Summary {
  readonly facts?: Facts;
  readonly calibre?: CalibreEntry;
  /** `drawn` is a page of a PDF. */
  readonly cover?: 'image' | 'drawn';
  readonly pages?: {
    readonly count: number;
    readonly type: Pages['type'];
    readonly solid: boolean;
  };
}

export async function readBook(name: string, bytes: Bytes): Promise<Summary> {
  const { facts, calibre, cover, pages } = await openBook(name, bytes);
  const coverKind = cover && (await kindOf(cover));
  // A comic's cover is one of its pages. If it isn't what its name says, neither are the others.
  const shown = coverKind && pages;
  return compact({
    facts,
    calibre,
    cover: coverKind,
    pages: shown && { count: shown.images.length, type: shown.type, solid: !!shown.unpack },
  });
}

async function kindOf(cover: Image): Promise<Summary['cover']> {
  if (!cover.start) return 'drawn';
  const header = imageHeader(await cover.start());
  if ((header?.width ?? 0) * (header?.height ?? 0) > MOST_PIXELS) throw tooManyPixels();
  return header && 'image';
}
