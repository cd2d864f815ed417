import type { Response } from 'express';
import type { Book } from '../../aggregate/library/library.js';
import type { Logger } from '../../base/logger.js';
import { isLaterPart } from '../../catalog/files/book-files.js';
import { recordDocumentIds } from '../../catalog/reading/record-download.js';
import { Transfers } from '../../catalog/reading/transfers.js';
import type { Metrics } from '../../metrics/metrics.js';
import { nameInKoreader } from '../../proxy/links/download-name.js';
import type { Relayed } from '../../proxy/relay/relay.js';
import { readerOf } from '../negotiation.js';
import { catalogOf } from '../visit.js';
import { forKindle } from './for-kindle.js';
import { sendRelayed } from './send-relayed.js';

interface Parts {
  readonly metrics: Metrics;
  readonly logger: Logger;
  recordDownload(bookId: string): Promise<void>;
}

/** Sends a book's file. Once all of it has reached the reader, it counts for Popular and the sync. */
export function bookSender(
  parts: Parts,
): (response: Response, relayed: Relayed, book?: Book) => Promise<void> {
  const transfers = new Transfers();
  return async (response, relayed, known) => {
    const { slug, url, headers } = relayed;
    const catalog = catalogOf(response.req);
    const isGet = response.req.method === 'GET';
    const part = isGet ? transfers.partOf(catalog.viewer.id, relayed) : undefined;
    const named = readerOf(response.req) === 'Kindle' ? forKindle(relayed) : relayed;
    await sendRelayed(response, named, (chunk) => {
      parts.metrics.proxied(slug, 'file', chunk.length);
      part?.update(chunk);
    });
    const binaryId = part?.finish();
    if (!binaryId) return;
    try {
      const book = known ?? catalog.library().bookOfFile(slug, url);
      const counts = book && !(await isLaterPart(catalog, book, url));
      const fileName = nameInKoreader(headers['content-disposition'] ?? '');
      await Promise.all([
        counts && parts.recordDownload(book.id),
        recordDocumentIds(catalog, { book, slug, url, binaryId, fileName }),
      ]);
    } catch (error) {
      parts.logger.warn(`A download was not counted: ${(error as Error).message}`);
    }
  };
}
