import { parentPort } from 'node:worker_threads';
import type { Entry, Feed } from '../../opds/model.js';
import type { RawDocument } from '../../opds/parse/parse-document.js';
import { ParseError, tooComplex } from '../../opds/parse/parse-error.js';
import { readFeed } from '../profiles/read-feed.js';

/** Entries travel as batches of JSON, so that the main thread can take them in a few at a time. */
export type ParseReply =
  | { readonly head: Feed; readonly batches: readonly Uint8Array[] }
  | { readonly failure: Pick<ParseError, 'kind' | 'message' | 'advertised'> };

const BATCH_CHARACTERS = 128 * 1024;

/** Entries repeat their base URL and group, so a document can grow past any heap when parsed. */
const MOST_CHARACTERS = 128 * 1024 * 1024;

parentPort?.on('message', (raw: RawDocument) => {
  try {
    const feed = readFeed(raw);
    const batches = [...inBatches(feed.entries)];
    const reply: ParseReply = { head: { ...feed, entries: [] }, batches };
    parentPort?.postMessage(
      reply,
      batches.map(({ buffer }) => buffer),
    );
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    const { kind, message, advertised } = error;
    parentPort?.postMessage({ failure: { kind, message, advertised } } satisfies ParseReply);
  }
});

function* inBatches(entries: readonly Entry[]): Generator<Uint8Array<ArrayBuffer>> {
  const encoder = new TextEncoder();
  let batch = '';
  let total = 0;
  for (const entry of entries) {
    const json = JSON.stringify(entry);
    total += json.length;
    if (total > MOST_CHARACTERS) throw tooComplex();
    batch += batch ? `,${json}` : json;
    if (batch.length < BATCH_CHARACTERS) continue;
    yield encoder.encode(`[${batch}]`);
    batch = '';
  }
  yield encoder.encode(`[${batch}]`);
}
