import type { Response } from 'express';
import type { Html } from '../../web/html.js';
import { type Document, documentOf, jsonDocument, sendDocument } from './document.js';

export function pageDocument(page: Html): Document {
  return documentOf('text/html; charset=utf-8', page.toString());
}

/** For a page that isn't a feed. It may hold a token, so the browser doesn't keep it. */
export function sendPage(response: Response, page: Html): Promise<void> {
  return sendDocument(response.req, response, pageDocument(page), 'no-store');
}

export function sendJson(response: Response, value: unknown): Promise<void> {
  return sendDocument(response.req, response, jsonDocument(value), 'no-store');
}
