// Queries and verdicts come from the list's own text, so a fault in our cleaning shows as a miss.
import type { ListedBook } from '../../support/book-lists.js';

const SERIES = /\s*\(([^()]*#[^()]*)\)\s*$/;

export function titleOf(book: ListedBook): string {
  return (book.title.split(/[\r\n]/)[0] ?? '').replace(SERIES, '').trim();
}

/** Each series in which the book has a whole number to itself. */
export function placesOf(book: ListedBook): { series: string; number: number }[] {
  return (SERIES.exec(book.title)?.[1] ?? '').split(';').flatMap((place) => {
    const [, series, number] = /^\s*(.+?),? #(\d+)\s*$/.exec(place) ?? [];
    return series ? [{ series, number: Number(number) }] : [];
  });
}

export function lettersOf(title: string): string {
  return title.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

export function surnameOf(author: string): string {
  const [beforeComma = ''] = author.replace(/ Jr\.?$/, '').split(',');
  return beforeComma.trim().split(' ').at(-1) ?? '';
}

/** As people type them: in lower case, and with no punctuation but apostrophes. */
export function typedWords(text: string): string[] {
  return text.toLowerCase().match(/\d+(?:,\d{3})+|[\p{L}\p{N}]+(?:['’]\p{L}+)*|&/gu) ?? [];
}
