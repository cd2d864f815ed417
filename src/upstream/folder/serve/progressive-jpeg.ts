const START_OF_SCAN = 0xda;
const END_OF_IMAGE = 0xd9;

/**
 * A progressive JPEG without the scans that add detail within its blocks of 8 by 8 pixels. At an
 * eighth of its size it looks the same, and is decoded several times as fast.
 */
export function withoutDetail(image: Uint8Array): Buffer {
  const jpeg = Buffer.from(image.buffer, image.byteOffset, image.length);
  const kept = [jpeg.subarray(0, 2)];
  for (let at = 2; at + 4 <= jpeg.length && jpeg[at + 1] !== END_OF_IMAGE; ) {
    const isScan = jpeg[at + 1] === START_OF_SCAN;
    const headerEnd = at + 2 + jpeg.readUInt16BE(at + 2);
    const end = nextMarker(jpeg, headerEnd);
    // A scan's header ends with its first coefficient and two more bytes. 0 is the block's mean.
    if (!isScan || jpeg[headerEnd - 3] === 0) kept.push(jpeg.subarray(at, end));
    at = end;
  }
  return Buffer.concat([...kept, Buffer.of(0xff, END_OF_IMAGE)]);
}

/** Inside a scan, 0xff is followed by 0, by a restart marker, or by more of itself. */
function nextMarker(jpeg: Buffer, from: number): number {
  for (let at = jpeg.indexOf(0xff, from); at >= 0; at = jpeg.indexOf(0xff, at + 1)) {
    const next = jpeg[at + 1] ?? 0;
    if (next !== 0 && next !== 0xff && (next < 0xd0 || next > 0xd7)) return at;
  }
  return jpeg.length;
}
