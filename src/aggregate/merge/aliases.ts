import { fold } from '../../search/text/analyzer.js';
import type { Metadata } from '../metadata/metadata.js';
import { nameKey } from './name-key.js';
import { shorterTitles } from './shorter-titles.js';
import { type TitleKey, titleKey } from './title-key.js';
import { Trait, traitValue } from './traits.js';
import { workKey } from './work-key.js';

/**
 * The work key that another catalog may give this book, and the value that its copy must have in
 * one trait. "Mistborn: The Final Empire" is "The Final Empire", if that is in a series "Mistborn".
 */
export type Alias = readonly [work: number, trait: number, value: number];

const NOBODY = nameKey('');

export function aliasesOf(book: Metadata, title: TitleKey, isComic: boolean): Alias[] {
  const [name = '', secondName] = book.authors;
  const author = nameKey(name);
  const aliases: Alias[] = [];
  // Catalogs swap two authors, or put a pen name first. A third is mostly an illustrator, or the
  // author of the book that this one adapts.
  if (secondName) {
    const second = nameKey(secondName);
    aliases.push([workKey(title, second), Trait.initial, traitValue(second.initial)]);
  }
  // A file may have a long title and no author.
  if (name) aliases.push([workKey(title, NOBODY), Trait.initial, 0]);
  for (const { text, trait, value } of shorterTitles(fold(book.title), author.surname, isComic)) {
    const shorter = titleKey(text);
    if (shorter.stem === title.stem) continue;
    aliases.push([workKey(shorter, author), trait, traitValue(value)]);
  }
  return aliases.filter(([work]) => work !== 0);
}
