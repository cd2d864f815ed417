import { open } from 'node:fs/promises';
import { TimeSlice } from '../../base/slicing/time-slice.js';
import { packagePathIn, spineIn } from '../../proxy/kepub/epub-package.js';
import { eventsIn } from '../../proxy/kepub/markup.js';
import { openZip } from '../../upstream/folder/formats/archive/zip.js';
import { bytesOfFile } from '../../upstream/folder/formats/bytes.js';
import { DocumentText, isApart, type Span } from './document-text.js';
import type { MappedSpan, SpanMap } from './span-map.js';

/** About one for each page of a novel, which makes some 15 KB to store. */
const SPANS_PER_BOOK = 400;
const LARGEST_DOCUMENT = 32 * 2 ** 20;
const LONGEST_BOOK = 64 * 2 ** 20;

type ReadText = (path: string) => Promise<string>;

/** `original` is the source's file, which may be the kepub itself. Throws if either is no EPUB. */
export function mapSpans(kepub: string, original: string): Promise<SpanMap> {
  return reading(kepub, (read) => reading(original, (readOriginal) => mapBook(read, readOriginal)));
}

async function reading<T>(path: string, work: (read: ReadText) => Promise<T>): Promise<T> {
  const file = await open(path);
  try {
    const { entries } = await openZip(bytesOfFile(file.fd, (await file.stat()).size));
    const byName = new Map(entries.map((entry) => [entry.name, entry]));
    let unpacked = 0;
    return await work(async (name) => {
      const entry = byName.get(name);
      unpacked += entry?.size ?? 0;
      if (unpacked > LONGEST_BOOK) throw new Error('it has too much text');
      return entry && entry.size <= LARGEST_DOCUMENT ? String(await entry.read()) : '';
    });
  } finally {
    await file.close();
  }
}

async function mapBook(read: ReadText, readOriginal: ReadText): Promise<SpanMap> {
  const opfPath = packagePathIn(await read('META-INF/container.xml')) ?? '';
  const slice = new TimeSlice();
  const texts: { path: string; spans: readonly Span[]; length: number }[] = [];
  for (const path of spineIn(await read(opfPath), opfPath)) {
    const hadWrappers = /id=["']book-inner["']/.test(await readOriginal(path));
    const text = new DocumentText(hadWrappers);
    for (const event of eventsIn(await read(path), { xmlMode: true })) {
      text.take(event);
      if (slice.spent) await slice.pause();
    }
    texts.push({ path, spans: text.spans, length: text.length });
  }
  const total = texts.reduce((sum, { length }) => sum + length, 0) || 1;
  let before = 0;
  return texts.flatMap(({ path, spans, length }, at) => {
    const mapped = thinned(spans, total / SPANS_PER_BOOK).map(
      ({ id, offset, elementPath }): MappedSpan => [
        id,
        Number(((before + offset) / total).toFixed(4)),
        Math.round((100 * offset) / (length || 1)),
        elementPath,
      ],
    );
    before += length;
    return mapped.length > 0 ? { path, number: at + 1, spans: mapped } : [];
  });
}

function thinned(spans: readonly Span[], distance: number): Span[] {
  const kept: Span[] = [];
  for (const span of spans) if (isApart(kept, span.offset, distance)) kept.push(span);
  return kept;
}
