import { hash } from 'node:crypto';

// KOReader knows a document by one of two MD5 sums, as its user chooses.
// https://github.com/koreader/koreader/blob/master/plugins/kosync.koplugin/main.lua

const SAMPLE = 1024;
const OFFSETS = [0, ...Array.from({ length: 11 }, (_, power) => SAMPLE * 4 ** power)];

const KOREADER_STEM_BYTES = 240;
const CROSSPOINT_STEM_BYTES = 100;

/** The id by content. It keeps 12 KiB at most, however large the file that passes. */
export class BinaryId {
  readonly #samples = Buffer.alloc(OFFSETS.length * SAMPLE);
  #size = 0;

  /** The chunks may come in any order, if each says where in the file it starts. */
  update(chunk: Buffer, start = this.#size): void {
    this.#size = Math.max(this.#size, start + chunk.length);
    for (const [at, offset] of OFFSETS.entries()) {
      const from = Math.max(offset, start);
      const to = Math.min(offset + SAMPLE, start + chunk.length);
      if (from < to)
        chunk.copy(this.#samples, at * SAMPLE + from - offset, from - start, to - start);
    }
  }

  digest(): string {
    const lengths = OFFSETS.map((offset) => Math.min(Math.max(this.#size - offset, 0), SAMPLE));
    return hash(
      'md5',
      this.#samples.subarray(
        0,
        lengths.reduce((sum, length) => sum + length),
      ),
    );
  }
}

/** A book as a feed of ours shows it. */
export interface Listed {
  readonly title: string;
  readonly authors: readonly string[];
}

/** The ids by name. A device takes our `fileName`, or makes a name from the entry that it showed. */
export function nameIds(fileName: string, listings: readonly Listed[]): string[] {
  const endings = [/\.[^.]+$/, /\.(kepub\.epub|fb2\.zip)$/].flatMap(
    (ending) => ending.exec(fileName.toLowerCase())?.[0] ?? [],
  );
  const stems = listings.flatMap(stemsOf);
  const names = [fileName, ...stems.flatMap((stem) => endings.map((ending) => stem + ending))];
  return [...new Set(names)].map((name) => hash('md5', name));
}

function stemsOf({ title, authors }: Listed): string[] {
  const stem = (author: string): string =>
    (author ? `${author} - ${title}` : title).replace(/[\\/:*?"<>|]/g, '_');
  // Our Atom joins the names, and KOReader those of OPDS 2.
  const bylines = [authors.join(' & '), authors.join(', ')];
  return [
    ...bylines.map((names) => cut(trimmed(stem(names || 'Unknown Author')), KOREADER_STEM_BYTES)),
    cut(stem(authors.join(' & ')), CROSSPOINT_STEM_BYTES),
    trimmed(cut(stem(authors.join(' & ')), CROSSPOINT_STEM_BYTES)),
  ];
}

function trimmed(stem: string): string {
  return stem.slice(0, stem.split('').findLastIndex((char) => !'. '.includes(char)) + 1);
}

function cut(stem: string, bytes: number): string {
  const { read } = new TextEncoder().encodeInto(stem, new Uint8Array(bytes));
  return stem.slice(0, read);
}
