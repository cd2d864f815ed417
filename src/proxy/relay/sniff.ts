import type { Readable } from 'node:stream';
import { bareType } from '../../opds/file-formats.js';

const ENOUGH = 1024;
const PROLOGUE = /^(?:\xef\xbb\xbf|\s|<\?xml[^>]*>|<!--[^>]*>)*/;
const PAGE_OR_FEED = /^<(?:!doctype\s+html|html|head|body|script|meta\b|(?:\w+:)?feed|opensearch)/i;
const PAGE_OR_FEED_TYPE = /^(?:text\/html|application\/(?:json|atom\+xml|opds.*json))$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what marks a binary file
const FILE_CONTENT = /^(?:PK|%PDF|\{\\rtf)|<FictionBook|[\x00-\x08]/;

const IMAGE_SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^\x89PNG/, 'image/png'],
  [/^GIF8/, 'image/gif'],
  [/^RIFF.{4}WEBP/s, 'image/webp'],
  [/^.{4}ftypavi/s, 'image/avif'],
];

/** Takes from the stream as little as it needs to tell a file from a web page. */
export async function readStart(body: Readable): Promise<Buffer> {
  let start: Buffer = Buffer.alloc(0);
  for await (const chunk of body.iterator({ destroyOnReturn: false })) {
    start = Buffer.concat([start, chunk as Buffer]);
    const undecided = start.length < 4 || /^(?:<|$)/.test(textOf(start));
    if (start.length >= ENOUGH || !undecided) break;
  }
  return start;
}

export function mayBePageOrFeed(type: string | undefined): boolean {
  return PAGE_OR_FEED_TYPE.test(bareType(type));
}

/** The type alone isn't enough: login pages come typed as EPUB, and books typed as HTML. */
export function isPageOrFeed(type: string | undefined, start: Buffer): boolean {
  const text = textOf(start);
  return PAGE_OR_FEED.test(text) || (mayBePageOrFeed(type) && !FILE_CONTENT.test(text));
}

export function startsMetalink(start: Buffer): boolean {
  return /^<metalink\b/.test(textOf(start));
}

export function imageType(type: string | undefined, start: Buffer): string | undefined {
  const text = start.toString('latin1', 0, 16);
  const known = IMAGE_SIGNATURES.find(([signature]) => signature.test(text))?.[1];
  const declared = bareType(type);
  const credible = /^image\/[\w.+-]+$/.test(declared) && !isPageOrFeed(type, start);
  return known ?? (credible ? declared : undefined);
}

function textOf(start: Buffer): string {
  return start.toString('latin1', 0, ENOUGH).replace(PROLOGUE, '');
}
