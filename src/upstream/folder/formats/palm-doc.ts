/** Undoes the LZ77 of one text record: https://wiki.mobileread.com/wiki/PalmDOC */
export function expandPalmDoc(packed: Buffer): Buffer {
  const text: number[] = [];
  for (let at = 0; at < packed.length; ) {
    const code = packed[at++] ?? 0;
    if (code >= 0xc0) text.push(0x20, code ^ 0x80);
    else if (code >= 0x80) repeat(text, ((code & 0x3f) << 8) | (packed[at++] ?? 0));
    else if (code === 0 || code > 8) text.push(code);
    else {
      text.push(...packed.subarray(at, at + code));
      at += code;
    }
  }
  return Buffer.from(text);
}

function repeat(text: number[], distanceAndLength: number): void {
  const distance = distanceAndLength >> 3;
  for (let left = (distanceAndLength & 7) + 3; left > 0; left--) {
    text.push(text[text.length - distance] ?? 0x20);
  }
}
