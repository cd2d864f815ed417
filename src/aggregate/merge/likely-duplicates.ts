import { runSliced, type Steps } from '../../base/slicing/steps.js';
import { fold } from '../../search/text/analyzer.js';
import type { Metadata } from '../metadata/metadata.js';
import { doubtAbout } from './doubts.js';
import { eachSharedKey, KeyList } from './key-list.js';
import { nameKey } from './name-key.js';
import { shorterTitles } from './shorter-titles.js';
import { titleKey } from './title-key.js';
import { traitValue } from './traits.js';

export interface LikelyDuplicate {
  /** The numbers of the two books, the lower first. */
  readonly books: readonly [number, number];
  /** A sentence without its full stop: "Their subtitles differ". */
  readonly reason: string;
}

/** More books of one name than this are volumes of something. It keeps the work linear. */
const MOST_NAMESAKES = 12;
/** A shortened title that a third book shares is the name of a series. */
const MOST_SHORTENED = 2;
const MOST_AUTHORS = 3;

/**
 * The pairs of books that the merge left apart, and that a person may well find to be one. Books
 * are numbered from 0 up to `count`, and `bookAt` may leave gaps. None is kept in memory.
 */
export function likelyDuplicates(
  count: number,
  bookAt: (number: number) => Metadata | undefined,
): Promise<LikelyDuplicate[]> {
  return runSliced(findPairs(count, bookAt));
}

function* findPairs(
  count: number,
  bookAt: (number: number) => Metadata | undefined,
): Steps<LikelyDuplicate[]> {
  const [names, shortened] = [new KeyList(), new KeyList()];
  for (let number = 0; number < count; number++) {
    const keys = keysOf(bookAt(number));
    for (const key of new Set(keys.names)) names.add(number, traitValue(key));
    for (const key of new Set(keys.shortened)) shortened.add(number, traitValue(key));
    yield;
  }
  const found = new Map<number, LikelyDuplicate>();
  const compare = (group: number[]): void => {
    const books = group.map(bookAt);
    group.forEach((second, at) => {
      group.slice(0, at).forEach((first, earlier) => {
        const [one, other] = [books[earlier], books[at]];
        const reason = first !== second && one && other && doubtAbout(one, other);
        if (reason) found.set(first * count + second, { books: [first, second], reason });
      });
    });
  };
  yield* eachGroup(names, MOST_NAMESAKES, compare);
  yield* eachGroup(shortened, MOST_SHORTENED, compare);
  return [...found.values()];
}

/** Only books that share one of these are compared. */
function keysOf(book: Metadata | undefined): Record<'names' | 'shortened', string[]> {
  if (!book) return { names: [], shortened: [] };
  const { key } = titleKey(book.title);
  const authors = book.authors.slice(0, MOST_AUTHORS).map(nameKey);
  const [{ surname, surnameConsonants } = nameKey('')] = authors;
  const shorter = shorterTitles(fold(book.title), surname, false).map(({ text }) => text);
  return {
    names: [key, ...authors.map((author) => `${key} ${author.surnameConsonants}`), ...book.isbns],
    shortened: [key, ...shorter.map((text) => titleKey(text).key)].map(
      (title) => `${title} ${surnameConsonants}`,
    ),
  };
}

function* eachGroup(list: KeyList, most: number, visit: (books: number[]) => void): Steps<void> {
  yield* list.buildIndex();
  yield* eachSharedKey(list.index, (key) => {
    const books = list.copiesWith(key, most + 1);
    if (books.length <= most) visit(books);
  });
}
