import { type ListedBook, pick, sample, seededRandom } from '../support/book-lists.js';
import { lettersOf, surnameOf, titleOf } from './typed/listed-text.js';
import { ourEngine } from './typed/our-engine.js';

const SEED = Number(process.env.SEED ?? 1);
const SAMPLE = 2000;

interface Kind {
  readonly name: string;
  /** In percent, on goodbooks. */
  readonly target?: number;
  /** What a reader types; nothing if this kind doesn't apply to the book. */
  query(book: ListedBook, random: () => number): string | undefined;
}

const KINDS: readonly Kind[] = [
  { name: 'Title without its series', target: 99, query: titleOf },
  {
    name: 'Title and surname',
    target: 99,
    query: (book) => book.authors[0] && `${titleOf(book)} ${surnameOf(book.authors[0])}`,
  },
  {
    name: 'Title with two letters swapped',
    target: 90,
    query: (book, random) => withSwap(titleOf(book), random),
  },
  {
    name: 'Surname and unfinished title',
    target: 90,
    query: (book) =>
      book.authors[0] && `${surnameOf(book.authors[0])} ${unfinished(titleOf(book))}`,
  },
  { name: 'Title as listed', query: (book) => book.title },
];

/** Prints how often the right title comes first, and tells whether the targets are met. */
export async function reportRanking(
  goodbooks: readonly ListedBook[],
  gutenberg: readonly ListedBook[],
): Promise<boolean> {
  const [good, guten] = [await measure(goodbooks), await measure(gutenberg)];
  console.log(`The right title comes first (${SAMPLE} books of each list, seed ${SEED}):`);
  const rows = KINDS.map(({ name, target }, at) => [
    name,
    {
      goodbooks: `${good[at]?.toFixed(1)}%`,
      target: target ? `${target}%` : '',
      Gutenberg: `${guten[at]?.toFixed(1)}%`,
    },
  ]);
  console.table(Object.fromEntries(rows));
  return KINDS.every(({ target = 0 }, at) => (good[at] ?? 0) >= target);
}

async function measure(books: readonly ListedBook[]): Promise<number[]> {
  const firstHit = await ourEngine(books);
  return KINDS.map((kind) => {
    const random = seededRandom(SEED);
    const outcomes = sample(books, SAMPLE, random).flatMap((book) => {
      const query = kind.query(book, random);
      if (!query) return [];
      const first = books[firstHit(query) ?? -1];
      const right = first !== undefined && lettersOf(titleOf(first)) === lettersOf(titleOf(book));
      if (!right && process.env.SHOW_MISSES)
        console.log([kind.name, query, book.title, first?.title]);
      return [right];
    });
    return (100 * outcomes.filter(Boolean).length) / outcomes.length;
  });
}

/** Swaps two different neighbouring letters, anywhere in the title. */
function withSwap(title: string, random: () => number): string | undefined {
  const places = [...title.matchAll(/(\p{L})(?=\p{L})(?!\1)/giu)].map(({ index }) => index);
  if (places.length === 0) return undefined;
  const at = pick(places, random);
  return title.slice(0, at) + title.charAt(at + 1) + title.charAt(at) + title.slice(at + 2);
}

/** The first two thirds of its characters. */
function unfinished(title: string): string {
  return title.slice(0, Math.ceil((title.length * 2) / 3));
}
