import type { Response } from 'express';
import type { Book } from '../../aggregate/library/library.js';
import { SECOND } from '../../base/clock.js';
import { RequestError } from '../../base/request-error.js';
import { conversionFor, wantedFormats } from '../../catalog/files/device-formats.js';
import type { Conversions } from '../../delivery/conversions.js';
import type { FileFormat } from '../../opds/file-formats.js';
import { attachment } from '../../proxy/links/download-name.js';
import { relayMadeFile } from '../../proxy/relay/made-file.js';
import type { Relayed } from '../../proxy/relay/relay.js';
import { convertingPage } from '../../web/pages/converting-page.js';
import { isBrowser, isEReadersBrowser, readerOf } from '../negotiation.js';
import { siteOf } from '../site.js';
import { visitOf } from '../visit.js';
import { sendPage } from './send-page.js';
import { untilReaderLeaves } from './send-relayed.js';

/** A browser has a page to wait on. KOReader gives up after ten seconds. */
const PATIENCE = { browser: SECOND, app: 7 * SECOND };
const RELOAD_SECONDS = '5';

/** Whether this is the format that the visitor's device is offered as a conversion. */
export function isConversion(
  { req: request }: Response,
  book: Book,
  format?: FileFormat,
): format is FileFormat {
  const { device, catalog } = visitOf(request);
  if (!catalog.canConvert || !format) return false;
  return (
    format.name === conversionFor(book.formats, wantedFormats(device, readerOf(request)), device)
  );
}

/** The converted file. While it is being made, a browser is sent a page that asks again. */
export async function convertedOrWait(
  response: Response,
  conversions: Conversions,
  { book, format }: { readonly book: Book; readonly format: FileFormat },
): Promise<Relayed | undefined> {
  const request = response.req;
  const canWait = isBrowser(request) || isEReadersBrowser(request);
  const waiting = {
    signal: untilReaderLeaves(response),
    patience: PATIENCE[canWait ? 'browser' : 'app'],
  };
  const path = await conversions.request(visitOf(request).catalog, book, format.name, waiting);
  if (path) {
    const headers = {
      'content-type': format.type,
      'content-disposition': attachment(book.fileName, format),
    };
    return relayMadeFile(
      path,
      { slug: book.sources[0] ?? '', url: `converted:${book.id}.${format.name}` },
      headers,
    );
  }
  if (!canWait) {
    throw new RequestError(503, 'The book is being converted. Try again in a minute.', {
      'retry-after': '10',
    });
  }
  await sendPage(
    response.status(202).set('refresh', RELOAD_SECONDS),
    convertingPage(siteOf(request), book, format),
  );
  return undefined;
}
