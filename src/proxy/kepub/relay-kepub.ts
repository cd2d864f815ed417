import type { FileServices } from '../file-services.js';
import { attachment } from '../links/download-name.js';
import { relayMadeFile } from '../relay/made-file.js';
import { relayOneCopy, type SharedLink } from '../relay/one-copy.js';
import { bytesOf, type Relayed, type RelayRequest } from '../relay/relay.js';

const LARGEST_EPUB = 256 * 2 ** 20;

/** A kepub made from this EPUB, or else the EPUB. It may be either, so it is never sent in part. */
export async function relayKepub(
  epub: SharedLink,
  request: RelayRequest,
  files: FileServices,
): Promise<Relayed> {
  const { made, kepubs, logger } = files;
  const whole = { ...request, headers: {} };
  const original = await relayOneCopy(epub, { ...whole, method: 'GET' }, files);
  const { copy } = original;
  try {
    const epubKey = await made.keep(bytesOf(copy.upstream, original), LARGEST_EPUB);
    const path = await made.pathOf(await kepubs.from(epubKey));
    return await relayMadeFile(path, original, {
      // A Kobo tells a kepub by its name.
      'content-type': 'application/epub+zip',
      'content-disposition': attachment(copy.name ?? 'Book', { extension: 'kepub.epub' }),
    });
  } catch (error) {
    original.rest.destroy();
    request.signal.throwIfAborted();
    logger.warn(`No kepub could be made of "${copy.name}": ${(error as Error).message}`);
    return relayOneCopy(epub, whole, files);
  }
}
