import type { Similar } from '../../search/search-index.js';
import { nameKey } from '../merge/name-key.js';
import { titleKey } from '../merge/title-key.js';
import type { Metadata } from '../metadata/metadata.js';
import type { Book, Suggestion } from './library.js';

const MOST_NAMED = 3;
const list = new Intl.ListFormat('en-GB');

/** Coarser than the merge rules: to a reader, another edition of a book is nothing new. */
export function workOf({ title, authors, series }: Metadata): string {
  const { key, generic } = titleKey(title);
  // Where all volumes have one title, only the position tells them apart.
  const numbered = generic || (series && titleKey(series.name).key === key);
  const position = numbered && series?.position !== 1 ? series?.position : undefined;
  return `${key}\n${nameKey(authors[0] ?? '').surname}\n${position ?? ''}`;
}

/** One edition of each work but the example's own, with the reason in words. */
export function suggestions(
  example: Metadata,
  similar: readonly Similar[],
  bookOf: (number: number) => Book,
): Suggestion[] {
  const works = new Set([workOf(example)]);
  return similar.flatMap((match) => {
    const book = bookOf(match.id);
    const work = workOf(book);
    if (works.has(work)) return [];
    works.add(work);
    return { book, reason: reasonOf(match) };
  });
}

function reasonOf({ field, shared }: Similar): string {
  const named = shared.slice(0, MOST_NAMED);
  switch (field) {
    case 'series':
      return `Also in the series ${named[0]}`;
    case 'author':
      return `Also by ${list.format(named)}`;
    case 'subject':
      return `Also filed under ${list.format(named)}`;
    case 'word':
      return `Also mentions ${list.format(named.map((word) => `“${word}”`))}`;
  }
}
