import { LRUCache } from 'lru-cache';
import type { Relayed } from '../../proxy/relay/relay.js';
import { BinaryId } from '../../users/progress/document-ids.js';

/** Each holds 12 KiB. */
const MOST_UNFINISHED = 200;
const MOST_RANGES = 1000;

/** One file on its way to one reader. */
interface Transfer {
  readonly id: BinaryId;
  readonly ranges: { readonly from: number; to: number }[];
}

/** One response's share of a transfer. */
export interface TransferPart {
  /** In order. It keeps nothing of the chunk, whose memory is used again. */
  update(chunk: Buffer): void;
  /** Call it once all of the response is sent. If that completes the file, it gives its `BinaryId`. */
  finish(): string | undefined;
}

/** Tells when a reader has all of a file, be it in one response, resumed, or in parallel ranges. */
export class Transfers {
  readonly #unfinished = new LRUCache<string, Transfer>({ max: MOST_UNFINISHED });

  /** Nothing for a response that carries no part of the file. */
  partOf(reader: string, { status, headers, slug, url }: Relayed): TransferPart | undefined {
    const [, start, ofRange] =
      /^bytes (\d+)-\d+\/(\d+)$/i.exec(headers['content-range'] ?? '') ?? [];
    const isWhole = status === 200;
    if (!isWhole && !(status === 206 && ofRange)) return undefined;
    const size = Number(isWhole ? headers['content-length'] : ofRange);
    const key = `${reader} ${slug} ${size} ${url}`;
    const earlier = isWhole ? undefined : this.#unfinished.get(key);
    const transfer =
      earlier && earlier.ranges.length < MOST_RANGES ? earlier : { id: new BinaryId(), ranges: [] };
    const from = isWhole ? 0 : Number(start);
    const range = { from, to: from };
    transfer.ranges.push(range);
    this.#unfinished.set(key, transfer);
    return {
      update(chunk) {
        transfer.id.update(chunk, range.to);
        range.to += chunk.length;
      },
      finish: () => {
        if (!isWhole && lengthWithoutGaps(transfer) < size) return undefined;
        if (this.#unfinished.peek(key) === transfer) this.#unfinished.delete(key);
        // Ranges that end together count once.
        transfer.ranges.length = 0;
        return transfer.id.digest();
      },
    };
  }
}

function lengthWithoutGaps({ ranges }: Transfer): number {
  return ranges
    .toSorted((a, b) => a.from - b.from)
    .reduce((reached, { from, to }) => (from <= reached ? Math.max(reached, to) : reached), 0);
}
