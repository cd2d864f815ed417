import type { Size } from './contents.js';

/** The size is absent where the first bytes don't tell it. */
export interface ImageHeader extends Partial<Size> {
  readonly type: string;
}

const SIGNATURES: readonly (readonly [RegExp, string, ((bytes: Buffer) => Size | undefined)?])[] = [
  [/^\xff\xd8\xff/, 'image/jpeg', jpegSize],
  [/^\x89PNG.{20}/s, 'image/png', (b) => size(b.readUInt32BE(16), b.readUInt32BE(20))],
  [/^GIF8.{6}/s, 'image/gif', (b) => size(b.readUInt16LE(6), b.readUInt16LE(8))],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^.{4}ftypavi/s, 'image/avif'],
  [/^(II\*\0|MM\0\*)/, 'image/tiff'],
  [/^(\xef\xbb\xbf)?\s*<.*?svg[\s>]/s, 'image/svg+xml'],
];

/** Tells the kinds that can be made into thumbnails, without loading the image library. */
export function imageHeader(image: Uint8Array): ImageHeader | undefined {
  const bytes = Buffer.from(image.buffer, image.byteOffset, image.length);
  const start = bytes.toString('latin1', 0, 1024);
  const [, type, sizeOf] = SIGNATURES.find(([signature]) => signature.test(start)) ?? [];
  return type ? { type, ...sizeOf?.(bytes) } : undefined;
}

function size(width: number, height: number): Size {
  return { width, height };
}

function jpegSize(bytes: Buffer): Size | undefined {
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff; ) {
    const marker = bytes[at + 1] ?? 0;
    // Three markers in the range of the frame headers mean something else.
    const isFrame = marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (isFrame) return size(bytes.readUInt16BE(at + 7), bytes.readUInt16BE(at + 5));
    at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
  }
  return undefined;
}
