import { isUtf8 } from 'node:buffer';

/** What Windows-1252 shows for the bytes 0x80 to 0x9f. Latin-1 has control characters there. */
const WINDOWS = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
const FOLLOWER = `[\\x80-\\xbf${WINDOWS}]`;
/** Only the first bytes of common letters, for "CAFÉ’S" would pass for UTF-8 as well. */
const SUSPECT = new RegExp(`[Â-ÅÈÎ-Ñ×-Ù]${FOLLOWER}|[à-ï]${FOLLOWER}{2}`);

/** Mends UTF-8 that was read as Latin-1 or Windows-1252 and saved again: "CortÃ©s". */
export function withoutDoubleEncoding(text: string): string {
  if (!SUSPECT.test(text)) return text;
  const codes = Array.from(text, (character) => {
    const at = WINDOWS.indexOf(character);
    return at < 0 ? character.charCodeAt(0) : 0x80 + at;
  });
  const bytes = Buffer.from(codes);
  const isGarbled = codes.every((code) => code <= 0xff) && isUtf8(bytes);
  return isGarbled ? withoutDoubleEncoding(bytes.toString()) : text;
}
