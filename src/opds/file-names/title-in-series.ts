import type { Series } from '../model.js';
import { markedNumbering } from './numbering.js';

/** "Chapter 1" and "01" say nothing in a list, or as a file on a device, without their series. */
export function titleInSeries(title: string, series: Series | undefined, isComic: boolean): string {
  if (!series || !/\d/.test(title) || mentions(title, series.name)) return title;
  if (/^[\d.]+$/.test(title)) {
    return Number(title) === series.position ? `${series.name} ${title}` : title;
  }
  const numbering = markedNumbering(title);
  // A novel may be called "Book 2 Kill" or "No. 10 Downing Street".
  if (numbering?.before !== '' || (numbering.after && !isComic)) return title;
  return `${series.name}${title.startsWith('#') ? ' ' : ' - '}${title}`;
}

/** Whether the text has all words of the name, however they are written. */
export function mentions(text: string, name: string): boolean {
  const words = wordsOf(text);
  return wordsOf(name.replace(/ \(\d{4}\)$/, '')).every((word) => words.includes(word));
}

function wordsOf(text: string): string[] {
  return (
    text
      .toLowerCase()
      .replace(/['’]|^the /g, '')
      .match(/\p{L}+|\p{N}+/gu) ?? []
  );
}
