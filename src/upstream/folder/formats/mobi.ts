import { decodeHTMLStrict } from 'entities';
import { decodeText } from '../../../opds/parse/decode-text.js';
import { cutShort, encrypted } from '../flaw.js';
import { LARGEST_METADATA } from '../limits.js';
import type { Bytes } from './bytes.js';
import { type Contents, type Facts, imageOf } from './contents.js';
import { factsOf } from './facts.js';
import { readOpf } from './opf.js';
import { expandPalmDoc } from './palm-doc.js';
import { languageOfLocale } from './windows-locales.js';

// https://wiki.mobileread.com/wiki/MOBI. Numbers are big-endian.
const DATABASE = { nameLength: 32, recordCount: 76, records: 78, recordInfoLength: 8 };
const HEADER = {
  compression: 0,
  encryption: 12,
  magic: 16,
  length: 20,
  title: 84,
  titleLength: 88,
  locale: 92,
  firstImage: 108,
};
const EXTH = {
  author: 100,
  publisher: 101,
  description: 103,
  isbn: 104,
  subject: 105,
  date: 106,
  rights: 109,
  source: 112,
  cover: 201,
  thumbnail: 202,
  title: 503,
  language: 524,
};
const PALM_DOC_COMPRESSION = 2;
const DRM_SCHEMES = [1, 2];
const MOST_FIELDS = 2000;

type ReadRecord = (number: number, length?: number) => Buffer;

/** MOBI, AZW and AZW3, and the PalmDOC that they grew from. */
export function readMobi(bytes: Bytes): Contents {
  const record = recordsOf(bytes);
  const header = record(0);
  if (DRM_SCHEMES.includes(header.readUInt16BE(HEADER.encryption))) throw encrypted();
  const name = decodeText(bytes.at(0, DATABASE.nameLength)).replace(/\0.*/s, '');
  const isMobi = header.toString('latin1', HEADER.magic, HEADER.magic + 4) === 'MOBI';
  if (!isMobi) return { facts: { title: name, ...factsInText(header, record(1, 8192)) } };

  const numberAt = (at: number): number => (at + 4 <= header.length ? header.readUInt32BE(at) : 0);
  const fields = exthFields(header.subarray(HEADER.magic + numberAt(HEADER.length)));
  const raw = (type: number): Buffer[] => fields.filter(([at]) => at === type).map(([, v]) => v);
  const texts = (type: number): string[] => raw(type).map(textOf);
  const fullName = header
    .subarray(numberAt(HEADER.title))
    .subarray(0, numberAt(HEADER.titleLength));
  const facts = factsOf({
    title: texts(EXTH.title)[0] || textOf(fullName) || name,
    authors: texts(EXTH.author),
    languages: [texts(EXTH.language)[0] ?? languageOfLocale(numberAt(HEADER.locale))],
    identifiers: [...texts(EXTH.isbn), ...texts(EXTH.source)],
    subjects: texts(EXTH.subject).flatMap((subjects) => subjects.split(';')),
    description: raw(EXTH.description).map((field) => decodeText(field))[0],
    publisher: texts(EXTH.publisher)[0],
    issued: texts(EXTH.date)[0],
    rights: texts(EXTH.rights)[0],
  });
  const cover = [...raw(EXTH.cover), ...raw(EXTH.thumbnail)]
    .filter((field) => field.length === 4)
    .map((field) => numberAt(HEADER.firstImage) + field.readUInt32BE())
    .find((number) => record(number, 1).length > 0);
  return { facts, cover: cover ? imageOf((length) => record(cover, length)) : undefined };
}

function recordsOf(bytes: Bytes): ReadRecord {
  if (bytes.size < DATABASE.records) throw cutShort();
  const count = bytes.at(DATABASE.recordCount, 2).readUInt16BE();
  const table = bytes.at(DATABASE.records, count * DATABASE.recordInfoLength);
  const startOf = (number: number): number =>
    number < count ? table.readUInt32BE(number * DATABASE.recordInfoLength) : bytes.size;
  if (table.length < count * DATABASE.recordInfoLength || startOf(count - 1) > bytes.size) {
    throw cutShort();
  }
  return (number, length = LARGEST_METADATA) =>
    bytes.at(startOf(number), Math.min(length, startOf(number + 1) - startOf(number)));
}

function exthFields(exth: Buffer): [type: number, value: Buffer][] {
  if (exth.length < 12 || exth.toString('latin1', 0, 4) !== 'EXTH') return [];
  const count = Math.min(exth.readUInt32BE(8), MOST_FIELDS);
  const fields: [number, Buffer][] = [];
  for (let at = 12; fields.length < count && at + 8 <= exth.length; ) {
    const end = at + Math.max(8, exth.readUInt32BE(at + 4));
    fields.push([exth.readUInt32BE(at), exth.subarray(at + 8, end)]);
    at = end;
  }
  return fields;
}

/** The header names UTF-8 or Windows-1252, which the bytes tell more surely. */
function textOf(field: Buffer): string {
  return decodeHTMLStrict(decodeText(field.subarray(0, 4096)));
}

/** Before there was a header for it, Mobipocket put the metadata at the start of the text. */
function factsInText(header: Buffer, first: Buffer): Facts {
  const isPacked = header.readUInt16BE(HEADER.compression) === PALM_DOC_COMPRESSION;
  const text = decodeText(isPacked ? expandPalmDoc(first) : first);
  return /<metadata>/i.test(text) ? readOpf(text) : {};
}
