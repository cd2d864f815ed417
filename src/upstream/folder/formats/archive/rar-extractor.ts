import { Extractor, type SeekMethod } from 'node-unrar-js';
import { getUnrar } from 'node-unrar-js/dist/js/unrar.singleton.js';
import { LARGEST_ENTRY } from '../../limits.js';
import type { Bytes } from '../bytes.js';

const ARCHIVE = 1;
const OUTPUT = 2;
const NO_FILE = 0;

/** Kept from one entry to the next, so that a long comic leaves no heap of garbage. */
let output = Buffer.alloc(0);

/** UnRAR has one state for the whole thread, so this ends the use of any earlier extractor. */
export async function extractorOf(bytes: Bytes): Promise<BytesExtractor> {
  const unrar = await getUnrar();
  unrar.extractor = new BytesExtractor(unrar, bytes);
  return unrar.extractor;
}

/**
 * UnRAR's file system, made of one archive to read and a buffer to write. The library's own
 * extractors hold the whole archive in memory, or open and create the paths that it names.
 */
class BytesExtractor extends Extractor {
  protected readonly _filePath = 'book.rar';
  /** Whether UnRAR looked for more than the file has. */
  ranOut = false;
  readonly #bytes: Bytes;
  #position = 0;
  #written = 0;

  constructor(unrar: unknown, bytes: Bytes) {
    super(unrar);
    this.#bytes = bytes;
  }

  /** Each entry's bytes are overwritten by the next. Read to the end, or UnRAR frees no memory. */
  *contents(names?: string[]): Generator<{ name: string; bytes: Buffer }> {
    for (const { fileHeader } of this.extract({ files: names }).files) {
      yield { name: fileHeader.name, bytes: output.subarray(0, this.#written) };
      this.#written = 0;
    }
  }

  protected open(name: string): number {
    if (name !== this._filePath) return NO_FILE;
    this.#position = 0;
    return ARCHIVE;
  }

  protected create(): number {
    this.#written = 0;
    return OUTPUT;
  }

  protected read(_file: number, address: number, length: number): number {
    const read = this.#bytes.fill(this.#memory(address, length), this.#position);
    this.#position += read;
    return read;
  }

  protected write(_file: number, address: number, length: number): boolean {
    const end = this.#written + length;
    if (end > LARGEST_ENTRY) return false;
    if (end > output.length) output = Buffer.concat([output], 2 * end);
    output.set(this.#memory(address, length), this.#written);
    this.#written = end;
    return true;
  }

  protected tell(file: number): number {
    return file === ARCHIVE ? this.#position : this.#written;
  }

  protected seek(file: number, offset: number, method: SeekMethod): boolean {
    if (file !== ARCHIVE) return true;
    const position = { SET: 0, CUR: this.#position, END: this.#bytes.size }[method] + offset;
    this.ranOut ||= position > this.#bytes.size;
    if (position >= 0) this.#position = position;
    return position >= 0;
  }

  protected closeFile(): void {}

  #memory(address: number, length: number): Uint8Array {
    return this.unrar.HEAPU8.subarray(address, address + length);
  }
}
