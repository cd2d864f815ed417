import type { Size } from './contents.js';

/** The size is absent where the first bytes don't tell it. */
export interface ImageHeader extends Partial<Size> {
  readonly type: string;
  /** A progressive JPEG or an interlaced PNG, which a decoder must hold whole. */
  readonly isProgressive?: boolean;
}

type Layout = Omit<ImageHeader, 'type'>;

const SIGNATURES: readonly (readonly [RegExp, string, ((bytes: Buffer) => Layout | undefined)?])[] =
  [
    [/^\xff\xd8\xff/, 'image/jpeg', jpegLayout],
    [/^\x89PNG.{20}/s, 'image/png', pngLayout],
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
  const [, type, layoutOf] = SIGNATURES.find(([signature]) => signature.test(start)) ?? [];
  return type ? { type, ...layoutOf?.(bytes) } : undefined;
}

function size(width: number, height: number): Size {
  return { width, height };
}

function pngLayout(bytes: Buffer): Layout {
  return {
    ...size(bytes.readUInt32BE(16), bytes.readUInt32BE(20)),
    isProgressive: bytes[28] === 1,
  };
}

function jpegLayout(bytes: Buffer): Layout | undefined {
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff; ) {
    const marker = bytes[at + 1] ?? 0;
    // Three markers in the range of the frame headers mean something else.
    const isFrame = marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (isFrame) {
      const isProgressive = (marker & 3) === 2;
      return { ...size(bytes.readUInt16BE(at + 7), bytes.readUInt16BE(at + 5)), isProgressive };
    }
    at += marker === 0xff ? 1 : 2 + bytes.readUInt16BE(at + 2);
  }
  return undefined;
}
