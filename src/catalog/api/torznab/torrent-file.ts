import { createHash } from 'node:crypto';

/** Transmission makes a request for each piece. */
const PIECE_LENGTH = 2 ** 20;

export interface Pieces {
  readonly length: number;
  /** The SHA-1 of each piece, end to end. */
  readonly hashes: Buffer;
}

export class PieceHasher {
  readonly #hashes: Buffer[] = [];
  #piece = createHash('sha1');
  #length = 0;

  async *passing(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      this.#update(chunk);
      yield chunk;
    }
  }

  finish(): Pieces {
    if (this.#length % PIECE_LENGTH > 0) this.#endPiece();
    return { length: this.#length, hashes: Buffer.concat(this.#hashes) };
  }

  #update(chunk: Buffer): void {
    for (let rest = chunk; rest.length > 0; ) {
      const taken = rest.subarray(0, PIECE_LENGTH - (this.#length % PIECE_LENGTH));
      this.#piece.update(taken);
      this.#length += taken.length;
      if (this.#length % PIECE_LENGTH === 0) this.#endPiece();
      rest = rest.subarray(taken.length);
    }
  }

  #endPiece(): void {
    this.#hashes.push(this.#piece.digest());
    this.#piece = createHash('sha1');
  }
}

/** Private (BEP 27) and without a tracker, so that its client talks to the web seed (BEP 19) alone. */
export async function torrentFile(name: string, pieces: Pieces, seedUrl: string): Promise<Buffer> {
  const { default: bencode } = await import('bencode');
  const { length, hashes } = pieces;
  const info = { name, length, 'piece length': PIECE_LENGTH, pieces: hashes, private: 1 };
  return Buffer.from(bencode.encode({ info, 'url-list': [seedUrl] }));
}
