// Guesses from a folder's name. They order the walk, so a wrong one costs requests and no books.

const ALL =
  /^(all( (the )?(e-?)?(books|titles|entries|items|publications|comics))?|everything|alle( bücher| boeken)?|tous les livres|todos (los|os) li[bv]ros|tutti i libri|wszystkie książki|все книги|全部书籍|所有书籍)( \(\d+\))?$/i;
const BY_BOOK = /\b(all|books|titles?|alphabetical)\b/i;
/** Every book has an author, but not a series or a tag. */
const BY_AUTHOR = /\b(authors?|autor(en|es|i)?|auteurs?)\b/i;
const SELECTION =
  /\b(new(est)?|recent(ly)?|latest|popular|hot|top|featured|(un)?read(ing)?|favou?rites?|rated)\b/i;

export interface Folder {
  readonly url: string;
  readonly title: string;
}

export function promisesAll({ title, url }: Folder): boolean {
  return ALL.test(title) || /\/all(\.\w+)?\/?$/.test(url);
}

/** Those likeliest to hold every book come first, and selections last. */
export function widestFirst(folders: readonly Folder[]): Folder[] {
  return folders.toSorted((a, b) => narrowness(a) - narrowness(b));
}

function narrowness(folder: Folder): number {
  if (promisesAll(folder)) return 0;
  const words = `${folder.title} ${/[^/]*\/?$/.exec(folder.url)?.[0]}`;
  if (SELECTION.test(words)) return 4;
  if (BY_AUTHOR.test(words)) return 2;
  return BY_BOOK.test(words) ? 1 : 3;
}

const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

/** In an order of which any start is spread evenly over the whole. The last comes first. */
export function spread<T>(items: readonly T[]): T[] {
  return items
    .map((item, at) => ({ item, turn: ((items.length - 1 - at) * GOLDEN_RATIO) % 1 }))
    .sort((a, b) => a.turn - b.turn)
    .map(({ item }) => item);
}
