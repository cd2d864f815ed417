import { unescape as percentDecoded } from 'node:querystring';
import type { Bookmark } from '../protocol/reading-state.js';

/** Where some of a kepub's spans lie. It is stored, so that a sync needs neither source nor file. */
export type SpanMap = readonly MappedDocument[];

export interface MappedDocument {
  /** Its path in the archive. */
  readonly path: string;
  /** Its number in the spine, from 1. */
  readonly number: number;
  /** In the order of the text, from its first span on. */
  readonly spans: readonly MappedSpan[];
}

export type MappedSpan = readonly [
  id: string,
  /** How much of the book lies before it, from 0 to 1. */
  share: number,
  percentOfDocument: number,
  /** From the body to the block that holds it, in the source's file: `/div[1]/p[7]`. */
  elementPath: string,
];

/** At the last span that doesn't lie past this share of the book. Whole numbers, as a Kobo's are. */
export function bookmarkAt(map: SpanMap, share: number): Bookmark {
  const isReached = ([, start]: MappedSpan): boolean => start <= share;
  const document = map.findLast(({ spans }) => spans.some(isReached)) ?? map[0];
  const span = document?.spans.findLast(isReached) ?? document?.spans[0];
  const ProgressPercent = Math.round(share * 100);
  if (!document || !span) return { ProgressPercent };
  const [Value, , ContentSourceProgressPercent] = span;
  const Location = { Source: document.path, Type: 'KoboSpan', Value };
  return { ProgressPercent, ContentSourceProgressPercent, Location };
}

/** KOReader's name for the paragraph at the bookmark, or for one shortly before it. */
export function xpointerAt(map: SpanMap, { Location }: Bookmark): string | undefined {
  if (!Location || !/^kobo\.\d+\.\d+$/.test(Location.Value)) return undefined;
  const source = Location.Source.replace(/#.*/s, '');
  const document = map.find(({ path }) => path === source || path === percentDecoded(source));
  const span = document?.spans.findLast(([id]) => rankOf(id) <= rankOf(Location.Value));
  return span && `/body/DocFragment[${document?.number}]/body${span[3]}.0`;
}

/** An id such as `kobo.43.2` counts paragraphs, and then sentences. */
function rankOf(id: string): number {
  const [, paragraph, sentence] = id.split('.');
  return Number(paragraph) * 2 ** 20 + Number(sentence);
}
