import { type FileHandle, open } from 'node:fs/promises';

const LARGEST_BUFFER = 2 * 2 ** 20;

/**
 * Writes a passing stream to a file in large pieces. One buffer fills while the other is written,
 * so the stream waits only for a disk that is slower than it.
 */
export class DraftWriter {
  readonly #file: FileHandle;
  #filling: Buffer;
  #spare: Buffer | undefined;
  #filled = 0;
  #written: Promise<void> = Promise.resolve();

  /** `length` is NaN where it isn't known. */
  static async create(path: string, length: number): Promise<DraftWriter> {
    const size = Math.min(length || LARGEST_BUFFER, LARGEST_BUFFER);
    return new DraftWriter(await open(path, 'wx', 0o600), size);
  }

  private constructor(file: FileHandle, bufferSize: number) {
    this.#file = file;
    this.#filling = Buffer.allocUnsafe(bufferSize);
  }

  /** The chunk is copied, so its memory may be used again. Rejects if an earlier write failed. */
  async write(chunk: Buffer): Promise<void> {
    for (let at = 0; at < chunk.length; ) {
      if (this.#filled === this.#filling.length) await this.#swap();
      const copied = chunk.copy(this.#filling, this.#filled, at);
      this.#filled += copied;
      at += copied;
    }
  }

  /** Resolves when all is written. */
  async close(): Promise<void> {
    try {
      await this.#written;
      await this.#writeAll(this.#filling.subarray(0, this.#filled));
    } finally {
      await this.#file.close();
    }
  }

  async #swap(): Promise<void> {
    await this.#written;
    const full = this.#filling;
    this.#filling = this.#spare ?? Buffer.allocUnsafe(full.length);
    this.#spare = full;
    this.#filled = 0;
    this.#written = this.#writeAll(full);
    // The next call reports it.
    this.#written.catch(() => {});
  }

  /** `writeFile` would cut it into smaller pieces. */
  async #writeAll(bytes: Buffer): Promise<void> {
    for (let at = 0; at < bytes.length; ) at += (await this.#file.write(bytes, at)).bytesWritten;
  }
}
