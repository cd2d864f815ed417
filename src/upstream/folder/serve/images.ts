import pLimit from 'p-limit';
import type Sharp from 'sharp';
import { SECOND } from '../../../base/clock.js';
import { FlawError } from '../flaw.js';
import type { Picture, Size } from '../formats/contents.js';
import { type ImageHeader, imageHeader } from '../formats/image-header.js';
import { LONGEST_READ, MOST_PIXELS, tooManyPixels } from '../limits.js';
import { lacking } from '../optional-libraries.js';
import { free } from '../work/own-memory.js';
import { withoutDetail } from './progressive-jpeg.js';

export interface Shape {
  readonly type: 'image/jpeg' | 'image/png';
  readonly box: Size;
  readonly mostBytes?: number;
}

export interface ImageFile {
  readonly type: string;
  readonly bytes: Uint8Array;
}

/** JPEG qualities, tried in turn until the image is small enough. */
const QUALITIES = [80, 65, 45, 25, 10];
/** Optimised coding gives a smaller JPEG, but holds the whole image, in memory that threads keep. */
const MOST_PIXELS_TO_OPTIMISE = 500_000;
/** A progressive image takes up to six bytes a pixel to decode, however small it is to become. */
const MOST_PIXELS_SIDE_BY_SIDE = 8_000_000;
/** For all folders, as they share the memory. */
const inTurn = pLimit(1);

let loading: Promise<typeof Sharp | undefined> | undefined;
let failedToLoad = false;

export const sharpHasFailed = (): boolean => failedToLoad;

/** In the main thread: it works in threads of its own, and ending a worker under it can crash. */
export function loadSharp(): Promise<typeof Sharp | undefined> {
  loading ??= import('sharp').then(
    ({ default: sharp }) => {
      sharp.cache(false);
      sharp.concurrency(1);
      return sharp;
    },
    () => {
      failedToLoad = true;
      return undefined;
    },
  );
  return loading;
}

/** Frees the picture's bytes if it converts them. Without sharp, it is returned as it is. */
export async function shaped(picture: Picture, shape: Shape): Promise<ImageFile> {
  const { bytes, raw } = picture;
  const header = raw ? undefined : imageHeader(bytes);
  if (!raw && !header) throw new FlawError('broken', 'has an image of an unknown kind');
  const { width = Number.NaN, height = Number.NaN } = header ?? {};
  if (width * height > MOST_PIXELS) throw tooManyPixels();
  const isSmall = width <= shape.box.width && height <= shape.box.height;
  if (header?.type === shape.type && isSmall && bytes.length < (shape.mostBytes ?? Infinity)) {
    return { type: header.type, bytes };
  }
  const sharp = await loadSharp();
  if (sharp) {
    const converted = await convertInTurn(sharp, picture, header, shape).finally(() => free(bytes));
    return { type: shape.type, bytes: converted };
  }
  if (!header) throw lacking('sharp');
  return { type: header.type, bytes };
}

function convertInTurn(
  sharp: typeof Sharp,
  picture: Picture,
  header: ImageHeader | undefined,
  shape: Shape,
): Promise<Buffer> {
  const { width = 0, height = 0, type, isProgressive } = header ?? {};
  if (!isProgressive || width * height <= MOST_PIXELS_SIDE_BY_SIDE) {
    return convert(sharp, picture, shape);
  }
  const shrink = Math.max(width / shape.box.width, height / shape.box.height);
  const needsDetail = type !== 'image/jpeg' || shrink < 8;
  const bytes = needsDetail ? picture.bytes : withoutDetail(picture.bytes);
  return inTurn(convert, sharp, { bytes }, shape);
}

async function convert(
  sharp: typeof Sharp,
  { bytes, raw }: Picture,
  { type, box, mostBytes = Infinity }: Shape,
): Promise<Buffer> {
  const options = { failOn: 'none', limitInputPixels: MOST_PIXELS, autoOrient: true } as const;
  const image = sharp(bytes, { ...options, raw: raw && { ...raw, channels: 4 } })
    .timeout({ seconds: LONGEST_READ / SECOND })
    .resize({ ...box, fit: 'inside', withoutEnlargement: true })
    .flatten({ background: 'white' });
  try {
    if (type === 'image/png') return await image.png().toBuffer();
    const optimiseCoding = box.width * box.height <= MOST_PIXELS_TO_OPTIMISE;
    let jpeg: Buffer = Buffer.alloc(0);
    for (const quality of QUALITIES) {
      jpeg = await image.jpeg({ quality, optimiseCoding }).toBuffer();
      if (jpeg.length < mostBytes) break;
    }
    return jpeg;
  } catch (error) {
    if (/pixel limit/.test((error as Error).message)) throw tooManyPixels();
    throw new FlawError('broken', 'has a damaged image');
  }
}
