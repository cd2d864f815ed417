import { RequestError } from '../base/request-error.js';
import { copiesOf } from '../catalog/files/copies.js';
import { type Cover, PLACEHOLDER } from '../proxy/covers/covers.js';
import { FlawError } from '../upstream/folder/flaw.js';
import { shaped } from '../upstream/folder/serve/images.js';
import { coverAmong } from './describe-book.js';
import { bookOf, type Kobo } from './kobo.js';

/** In pixels: the long side of the largest screen, on which a sleeping Kobo shows the cover. */
const LARGEST = 1920;

/** As a JPEG that fits the box. A Kobo would keep a placeholder for good, so it gets none. */
export async function coverOf(
  kobo: Kobo,
  imageId: string,
  box: { readonly width: string; readonly height: string },
): Promise<Cover> {
  const [copies = []] = await copiesOf(kobo.catalog, [bookOf(kobo, imageId.replace(/-.*/s, ''))]);
  const link = coverAmong(copies);
  const cover = link && (await kobo.files.covers.get(link.upstream, link.url));
  if (!cover || cover === PLACEHOLDER) throw new RequestError(404, 'There is no cover at present.');
  const shape = {
    type: 'image/jpeg',
    box: { width: side(box.width), height: side(box.height) },
  } as const;
  try {
    // Shaping uses the bytes up, and other requests may share them.
    const { type, bytes } = await shaped({ bytes: Buffer.from(cover.bytes) }, shape);
    return { type, bytes: Buffer.from(bytes) };
  } catch (error) {
    if (error instanceof FlawError) throw new RequestError(404, 'The cover can’t be read.');
    throw error;
  }
}

function side(asked: string): number {
  return Math.min(/^[1-9]\d*$/.test(asked) ? Number(asked) : LARGEST, LARGEST);
}
