import { constants, inflateSync } from 'node:zlib';
import { LARGEST_METADATA } from '../../limits.js';
import type { Bytes } from '../bytes.js';

/** A PDF dictionary, as Latin-1 text without its strings. */
export interface Dictionary {
  /** Without the dictionaries inside it, which may have the same keys. */
  readonly own: string;
  readonly nested: string;
  /** The position after its `>>`. */
  readonly end: number;
}

/** Enough for a catalog that lists its named destinations in place. */
const LENGTHS_TRIED = [4096, 1024 * 1024];

/** The first one from this position on. */
export function dictionaryAt(bytes: Pick<Bytes, 'at'>, position: number): Dictionary | undefined {
  for (const length of LENGTHS_TRIED) {
    const found = firstDictionary(bytes.at(position, length).toString('latin1'));
    if (found) return { ...found, end: position + found.end };
  }
  return undefined;
}

function firstDictionary(text: string): Dictionary | undefined {
  let [own, nested, depth] = ['', '', 0];
  for (const { 0: token, index } of outsideStrings(text)) {
    if (token === '<<') depth++;
    else if (token === '>>' && --depth === 0) return { own, nested, end: index + 2 };
    else if (depth === 1) own += ` ${token}`;
    else if (depth > 1) nested += ` ${token}`;
  }
  return undefined;
}

/** A string stands in round brackets, which may nest. */
function* outsideStrings(text: string): Generator<RegExpExecArray> {
  let open = 0;
  for (const token of text.matchAll(/\\.|<<|>>|<[\da-f\s]*>|[^\\<>()]+|./gis)) {
    if (token[0] === '(') open++;
    else if (open === 0) yield token;
    else if (token[0] === ')') open--;
  }
}

/** The whole number after a key, or the number of the object that it refers to. */
export function numberOf(entries: string, key: string): number | undefined {
  const digits = new RegExp(`/${key}\\s+(\\d+)`).exec(entries)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function numbersOf(entries: string, key: string): number[] | undefined {
  const list = new RegExp(`/${key}\\s*\\[([\\d\\s]*)\\]`).exec(entries)?.[1];
  return list?.match(/\d+/g)?.map(Number);
}

/** The data after a stream's dictionary. One in an unknown or encrypted form throws, or is noise. */
export function streamOf(bytes: Bytes, { own, nested, end }: Dictionary): Buffer {
  const keyword = /^\s*stream\r?\n?/.exec(bytes.at(end, 64).toString('latin1'))?.[0] ?? '';
  // A length that is kept in another object isn't looked up: the data shows where it ends.
  const length = /\/Length\s+\d+\s+\d+\s+R/.test(own) ? undefined : numberOf(own, 'Length');
  const read = bytes.at(end + keyword.length, Math.min(length ?? 2 ** 20, LARGEST_METADATA));
  if (!own.includes('/FlateDecode')) return read;
  const options = { finishFlush: constants.Z_SYNC_FLUSH, maxOutputLength: LARGEST_METADATA };
  const data = inflateSync(read, options);
  const isPredicted = (numberOf(nested, 'Predictor') ?? 1) >= 10;
  return isPredicted ? withoutPredictor(data, numberOf(nested, 'Columns') || 1) : data;
}

/** Each row starts with one of PNG's filters. Writers of PDF use none, "left" or "up". */
function withoutPredictor(data: Buffer, columns: number): Buffer {
  const plain = Buffer.alloc(Math.floor(data.length / (columns + 1)) * columns);
  for (let at = 0; at < plain.length; at++) {
    const [row, column] = [Math.floor(at / columns), at % columns];
    const filter = data[row * (columns + 1)];
    const left = filter === 1 && column > 0 ? plain[at - 1] : 0;
    const up = filter === 2 ? plain[at - columns] : 0;
    plain[at] = (data[at + row + 1] ?? 0) + (left ?? 0) + (up ?? 0);
  }
  return plain;
}
