import { type Bytes, lastBytes } from '../bytes.js';
import { type Dictionary, dictionaryAt, numberOf, numbersOf, streamOf } from './pdf-syntax.js';

/** Where an object is: at a position in the file, or packed into another object's stream. */
type Location = { readonly position: number } | { readonly container: number };

/** One of a file's cross-reference sections (ISO 32000-1, 7.5.4 and 7.5.8). Each save adds one. */
interface Section {
  readonly trailer: Dictionary;
  locate(object: number): Location | undefined;
}

const MOST_SECTIONS = 64;
const MOST_SUBSECTIONS = 20_000;
const TABLE_ROW = 20;

/**
 * The XMP that the document's catalog names as `/Metadata`. Searching the file for XMP won't do:
 * the document's own is often compressed, and its figures bring theirs along. Empty if there is
 * none, or it can't be reached.
 */
export function metadataStream(file: Bytes): string {
  try {
    const bytes = fromHeader(file);
    const sections = sectionsOf(bytes);
    const root = sections.map(({ trailer }) => numberOf(trailer.own, 'Root')).find(Boolean);
    const catalog = objectOf(bytes, sections, root);
    const metadata = catalog && objectOf(bytes, sections, numberOf(catalog.own, 'Metadata'));
    return metadata ? streamOf(bytes, metadata).toString() : '';
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall) throw error;
    return '';
  }
}

/** Positions count from `%PDF`, which some files have other bytes in front of. */
function fromHeader(file: Bytes): Bytes {
  const start = Math.max(0, file.at(0, 1024).indexOf('%PDF-'));
  return {
    size: file.size - start,
    at: (position, length) => file.at(start + position, length),
    fill: (target, position) => file.fill(target, start + position),
  };
}

/** The newest first. */
function sectionsOf(bytes: Bytes): Section[] {
  const ending = lastBytes(bytes, 64 * 1024).toString('latin1');
  const newest = [...ending.matchAll(/startxref\s+(\d+)/g)].at(-1)?.[1];
  // The loop also visits the positions that are added on its way.
  const positions = new Set(newest ? [Number(newest)] : []);
  const sections: Section[] = [];
  for (const position of positions) {
    const section = tableAt(bytes, position) ?? streamAt(bytes, position);
    if (!section || sections.push(section) === MOST_SECTIONS) break;
    for (const key of ['XRefStm', 'Prev']) {
      const earlier = numberOf(section.trailer.own, key);
      if (earlier) positions.add(earlier);
    }
  }
  return sections;
}

function tableAt(bytes: Bytes, position: number): Section | undefined {
  const text = (at: number): string => bytes.at(at, 64).toString('latin1');
  const keyword = /^\s*xref/.exec(text(position))?.[0];
  if (!keyword) return undefined;
  const runs: { first: number; count: number; at: number }[] = [];
  let at = position + keyword.length;
  while (runs.length < MOST_SUBSECTIONS) {
    const heading = /^\s*(\d+) +(\d+)\s+/.exec(text(at));
    if (!heading) break;
    const run = { first: Number(heading[1]), count: Number(heading[2]) };
    runs.push({ ...run, at: at + heading[0].length });
    at += heading[0].length + run.count * TABLE_ROW;
  }
  const trailer = dictionaryAt(bytes, at);
  const locate: Section['locate'] = (object) => {
    const run = runs.find(({ first, count }) => object >= first && object < first + count);
    const row = run && /^(\d{10}) \d{5} n/.exec(text(run.at + (object - run.first) * TABLE_ROW));
    return row ? { position: Number(row[1]) } : undefined;
  };
  return trailer && { trailer, locate };
}

function streamAt(bytes: Bytes, position: number): Section | undefined {
  const trailer = dictionaryAt(bytes, position);
  if (!trailer) return undefined;
  const [typeWidth = 0, valueWidth = 0, lastWidth = 0] = numbersOf(trailer.own, 'W') ?? [];
  const runs = numbersOf(trailer.own, 'Index') ?? [0, numberOf(trailer.own, 'Size') ?? 0];
  let rows: Buffer | undefined;
  const locate: Section['locate'] = (object) => {
    const row = rowOf(object, runs);
    if (row === undefined) return undefined;
    rows ??= streamOf(bytes, trailer);
    const at = row * (typeWidth + valueWidth + lastWidth);
    const type = typeWidth > 0 ? bigEndian(rows, at, typeWidth) : 1;
    const value = bigEndian(rows, at + typeWidth, valueWidth);
    if (type === 1) return { position: value };
    return type === 2 ? { container: value } : undefined;
  };
  return { trailer, locate };
}

/** `runs` holds pairs: the first object of a run of rows, and their count. */
function rowOf(object: number, runs: readonly number[]): number | undefined {
  for (let at = 0, rowsBefore = 0; at < runs.length; at += 2) {
    const [first = 0, count = 0] = runs.slice(at, at + 2);
    if (object >= first && object < first + count) return rowsBefore + object - first;
    rowsBefore += count;
  }
  return undefined;
}

function bigEndian(bytes: Buffer, at: number, width: number): number {
  return bytes.subarray(at, at + width).reduce((sum, byte) => sum * 256 + byte, 0);
}

function objectOf(bytes: Bytes, sections: Section[], object?: number): Dictionary | undefined {
  const location = object === undefined ? undefined : locate(sections, object);
  if (!location || 'position' in location)
    return location && dictionaryAt(bytes, location.position);
  const outer = locate(sections, location.container);
  const container = outer && 'position' in outer && dictionaryAt(bytes, outer.position);
  if (!container) return undefined;
  // It starts with the number and the offset of each object in it.
  const data = streamOf(bytes, container);
  const first = numberOf(container.own, 'First') ?? 0;
  const index = [...data.toString('latin1', 0, first).matchAll(/(\d+)\s+(\d+)/g)];
  const offset = index.find(([, number]) => Number(number) === object)?.[2];
  const packed = { at: (start: number, length: number) => data.subarray(start, start + length) };
  return offset ? dictionaryAt(packed, first + Number(offset)) : undefined;
}

function locate(sections: readonly Section[], object: number): Location | undefined {
  for (const section of sections) {
    const location = section.locate(object);
    if (location) return location;
  }
  return undefined;
}
