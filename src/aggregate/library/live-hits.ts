import { isBook } from '../../opds/links.js';
import type { ExtraDocument } from '../../search/search-index.js';
import { Merger } from '../merge/merger.js';
import type { Card, CardHashes } from './cards/card.js';
import type { LiveHit } from './library.js';

export interface SortedHits {
  /** By the number of the book that they are copies of. */
  readonly known: ReadonlyMap<number, readonly LiveHit[]>;
  /** The rest, merged with each other. */
  readonly unknown: readonly { readonly document: ExtraDocument; readonly hits: LiveHit[] }[];
}

export interface CardedHit extends Card {
  readonly hit: LiveHit;
}

export function sortLiveHits(
  live: readonly CardedHit[],
  findBook: (hashes: CardHashes) => number | undefined,
): SortedHits {
  const known = new Map<number, LiveHit[]>();
  const strangers: CardedHit[] = [];
  const seen = new Set<number>();
  // Trailing hits come last, so that what an earlier page showed keeps its position.
  const lateness = ({ hit }: CardedHit): number => Number(hit.trailing ?? false);
  for (const card of live.toSorted((a, b) => lateness(a) - lateness(b))) {
    const { hit } = card;
    if (seen.has(card.hashes.entryHash)) continue;
    seen.add(card.hashes.entryHash);
    const book = isBook(hit.entry) ? findBook(card.hashes) : undefined;
    if (book === undefined) strangers.push(card);
    else known.set(book, [...(known.get(book) ?? []), hit]);
  }
  return { known, unknown: merged(strangers) };
}

function merged(strangers: readonly CardedHit[]): SortedHits['unknown'] {
  const merger = new Merger(strangers.length);
  const slugs = [...new Set(strangers.map(({ hit }) => hit.slug))];
  for (const { hashes, hit } of strangers) {
    const likeness = isBook(hit.entry)
      ? hashes
      : { ...hashes, work: 0, aliases: [], identifiers: [] };
    merger.add(likeness, slugs.indexOf(hit.slug));
  }
  merger.mergeAtOnce();
  return strangers.flatMap((first, at) => {
    if (merger.bookOf(at) !== at) return [];
    const copies = merger.copiesOf(at).flatMap((copy) => strangers[copy] ?? []);
    const hits = copies.map(({ hit }) => hit);
    return { document: documentOf(first, copies), hits };
  });
}

function documentOf(first: CardedHit, copies: readonly CardedHit[]): ExtraDocument {
  const all = (values: (copy: CardedHit) => readonly string[]): string[] => [
    ...new Set(copies.flatMap(values)),
  ];
  return {
    ...first.text,
    formats: all(({ text }) => text.formats),
    isbns: all(({ text }) => text.isbns),
    languages: all(({ text }) => text.languages),
    sources: all(({ hit }) => [hit.slug]),
    trailing: first.hit.trailing,
  };
}
