import { Readable } from 'node:stream';
import { bookFileName } from '../../opds/book-file-name.js';
import { bareType, type FileFormat, formatOf } from '../../opds/file-formats.js';
import type { Upstream } from '../../upstream/upstream.js';
import { attachedName, attachment } from '../links/download-name.js';
import { isMetalinkUrl, METALINK, mirrorsIn } from './metalink.js';
import { startsInside } from './ranges.js';
import { notWhatWasAsked, type Relayed, type RelayRequest, readWhole, relay } from './relay.js';
import { isPageOrFeed, startsMetalink } from './sniff.js';

export interface WantedFile {
  readonly url: string;
  /** Without the extension. The source's own name serves where there is none. */
  readonly name?: string;
  readonly format?: FileFormat;
}

const LARGEST_METALINK_MIB = 4;
const MIRRORS_TRIED = 3;

export async function relayFile(
  upstream: Upstream,
  file: WantedFile,
  request: RelayRequest,
): Promise<Relayed> {
  if (!isMetalinkUrl(file.url)) {
    const relayed = await relayAsItIs(upstream, file, request);
    if (!isMetalink(relayed)) return relayed;
    relayed.rest.destroy();
  }
  // The reader's range and validators are meant for the file.
  const whole = await relayAsItIs(upstream, file, { ...request, method: 'GET', headers: {} });
  return isMetalink(whole) ? relayFromMirror(upstream, file, request, whole) : whole;
}

function relayAsItIs(
  upstream: Upstream,
  file: WantedFile,
  request: RelayRequest,
): Promise<Relayed> {
  return relay(upstream, file.url, request, (answer, start) => {
    const type = answer.headers['content-type'];
    const isHtmlBook = file.format?.name === 'html' || file.format?.name === 'xhtml';
    // The middle of a book can look like anything, such as an FB2's <body>.
    if (!isHtmlBook && !startsInside(answer) && isPageOrFeed(type, start)) {
      throw notWhatWasAsked(upstream, 'the book');
    }
    const theirName = attachedName(answer.headers['content-disposition']) ?? '';
    const format =
      bareType(type) === METALINK.type || startsMetalink(start)
        ? METALINK
        : (file.format ?? formatOf({ href: theirName || file.url, type }));
    const name = file.name ?? bookFileName(theirName.replace(/\.\w+$/, ''));
    return {
      'content-type': format?.type ?? (bareType(type) || 'application/octet-stream'),
      'content-disposition': attachment(name, format),
    };
  });
}

function isMetalink({ headers }: Relayed): boolean {
  return headers['content-type'] === METALINK.type;
}

/** If no mirror delivers, the reader gets the Metalink, under its own name. */
async function relayFromMirror(
  upstream: Upstream,
  file: WantedFile,
  request: RelayRequest,
  metalink: Relayed,
): Promise<Relayed> {
  const list = await readWhole(upstream, metalink, 'its list of mirrors', LARGEST_METALINK_MIB);
  for (const { href, hostname } of mirrorsIn(list).slice(0, MIRRORS_TRIED)) {
    // A list from a public host must not lead into the network of a private source.
    if (hostname !== new URL(file.url).hostname && !(await upstream.mayReveal(href))) continue;
    const mirrored = await relayAsItIs(upstream, { ...file, url: href }, request).catch(() => {});
    if (mirrored && !isMetalink(mirrored)) return { ...mirrored, url: file.url };
    mirrored?.rest.destroy();
    request.signal.throwIfAborted();
  }
  return { ...metalink, start: list, rest: Readable.from([]) };
}
