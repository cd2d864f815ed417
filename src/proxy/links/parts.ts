import { bareType, formatOf } from '../../opds/file-formats.js';
import { isWholeFile } from '../../opds/links.js';
import type { Link } from '../../opds/model.js';

const NUMBERED =
  /\b(?:part|pt|vol|volume|book|dis[ck]|cd|chapter|track|teil|band|tome|tomo|partie|parte)\.? ?\d/i;
const NONE: ReadonlyMap<Link, string> = new Map();

/**
 * Those of an entry's links that each hold a piece of the book, with a name such as "Part 03".
 * Several files of one format are otherwise variants, like an EPUB with and without pictures.
 */
export function partsAmong(links: readonly Link[]): ReadonlyMap<Link, string> {
  const whole = links.filter(isWholeFile);
  const pieces = whole.length > 1 ? whole.filter(mayBePart) : [];
  if (pieces.length < 2) return NONE;
  const byFormat = new Map<string, Map<string, Link>>();
  for (const link of pieces) {
    const files = byFormat.get(typeOf(link)) ?? new Map<string, Link>();
    byFormat.set(typeOf(link), files.has(link.href) ? files : files.set(link.href, link));
  }
  const parts = new Map<Link, string>();
  for (const files of byFormat.values()) {
    if (files.size < 2) continue;
    // Players order tracks by name.
    const digits = String(files.size).length;
    for (const [at, link] of [...files.values()].entries()) {
      parts.set(link, `Part ${String(at + 1).padStart(digits, '0')}`);
    }
  }
  return parts;
}

function mayBePart(link: Link): boolean {
  return typeOf(link).startsWith('audio/') || NUMBERED.test(link.title ?? '');
}

function typeOf(link: Link): string {
  return formatOf(link)?.type ?? bareType(link.type);
}
