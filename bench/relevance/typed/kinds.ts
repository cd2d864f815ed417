import { type ListedBook, pick } from '../../support/book-lists.js';
import { lettersOf, placesOf, surnameOf, titleOf, typedWords } from './listed-text.js';
import { bothWays, type WordLists } from './word-lists.js';

export interface Probe {
  readonly query: string;
  isRight(first: ListedBook | undefined): boolean;
}

export interface Draw {
  readonly book: ListedBook;
  /** Of its title, up to a subtitle. */
  readonly words: readonly string[];
  readonly surname: string;
  readonly lists: WordLists;
  readonly random: () => number;
}

export interface Kind {
  readonly name: string;
  /** In percent. The kinds that have one make up the figure for all. */
  readonly target?: number;
  /** Nothing if the kind doesn't apply to the book. */
  probe(draw: Draw): Probe | undefined;
}

const EXTRA_WORDS = 'novel book epub classic fantasy english complete original kindle best'.split(
  ' ',
);
const PLACES = ['book N', 'vol N', 'volume N', '#N', 'part N', 'N'];
const pairs = (text: string): [string, string][] =>
  text.split(/,\s+/).map((pair) => pair.split('=') as [string, string]);
const NUMBERS = bothWays(
  pairs(`1=one, 2=two, 3=three, 4=four, 5=five, 6=six, 7=seven, 8=eight, 9=nine, 10=ten, 11=eleven,
    12=twelve, 13=thirteen, 14=fourteen, 15=fifteen, 16=sixteen, 17=seventeen, 18=eighteen,
    19=nineteen, 20=twenty, 21=twenty one, 22=twenty two, 30=thirty, 39=thirty nine, 40=forty,
    48=forty eight, 50=fifty, 80=eighty, 100=hundred, 101=one hundred and one, 1000=thousand,
    1984=nineteen eighty four, 1st=first, 2nd=second, 3rd=third, 4th=fourth, 5th=fifth, 6th=sixth,
    7th=seventh, 8th=eighth, 9th=ninth, 10th=tenth, 13th=thirteenth, 2=ii, 3=iii, 4=iv, 8=viii`),
);
const SHORT_FORMS = bothWays(
  pairs('dr=doctor, mr=mister, st=saint, mt=mount, vs=versus, prof=professor, capt=captain'),
);

export function drawOf(book: ListedBook, lists: WordLists, random: () => number): Draw {
  const surname = surnameOf(book.authors[0] ?? '').toLowerCase();
  return { book, words: mainWords(book), surname, lists, random };
}

function mainWords(book: ListedBook): string[] {
  return typedWords(titleOf(book).split(/[:;] | \(/)[0] ?? '');
}

/** A subtitle isn't typed, so any book with the title before it is right. */
function forTitle({ book }: Draw, words: readonly string[] | undefined): Probe | undefined {
  const title = lettersOf(mainWords(book).join(''));
  const isRight = (first?: ListedBook): boolean =>
    first !== undefined && lettersOf(mainWords(first).join('')) === title;
  return words && title ? { query: words.join(' ').trim(), isRight } : undefined;
}

function forPlace(query: string, series: string, number: number): Probe {
  const isPlace = (place: { series: string; number: number }): boolean =>
    place.number === number && lettersOf(place.series) === lettersOf(series);
  return { query, isRight: (first) => first !== undefined && placesOf(first).some(isPlace) };
}

/** The title with one word replaced, of those that have a replacement. */
function replaced(
  { words, random }: Draw,
  others: (word: string) => readonly string[] | undefined,
): string[] | undefined {
  const choices = words
    .map((word, at) => ({ at, others: others(word) ?? [] }))
    .filter(({ others }) => others.length > 0);
  if (choices.length === 0) return undefined;
  const choice = pick(choices, random);
  return words.with(choice.at, pick(choice.others, random));
}

function strangeWord({ lists, words, random }: Draw): string {
  for (;;) {
    const word = pick(lists.prose, random);
    if (word.length > 3 && !words.includes(word)) return word;
  }
}

function singulars(word: string, { common }: WordLists): string[] {
  const forms = [/(?<!s)s$/, /(?<=[sxh])es$/].map((ending) => word.replace(ending, ''));
  return [...forms, word.replace(/ies$/, 'y'), word.replace(/ves$/, 'f')].filter(
    (form) => form !== word && form.length > 2 && common.has(form),
  );
}

function halves(word: string, { common }: WordLists): string[] {
  return Array.from(word, (_, at) => [word.slice(0, at), word.slice(at)])
    .filter((parts) => parts.every((part) => part.length > 2 && common.has(part)))
    .map((parts) => parts.join(' '));
}

export const KINDS: readonly Kind[] = [
  {
    name: 'A word as people misspell it',
    target: 97,
    probe: (draw) =>
      forTitle(
        draw,
        replaced(draw, (word) => (word.length > 3 ? draw.lists.misspellings.get(word) : [])),
      ),
  },
  {
    name: 'Title, surname and a word too many',
    target: 97,
    probe(draw) {
      const extra = draw.random() < 0.5 ? pick(EXTRA_WORDS, draw.random) : strangeWord(draw);
      return forTitle(draw, [...draw.words, draw.surname, extra]);
    },
  },
  {
    name: 'One word of a long title is wrong',
    target: 94,
    probe(draw) {
      const words = replaced(draw, (word) => (word.length > 3 ? [strangeWord(draw)] : []));
      return words && words.length >= 4 ? forTitle(draw, [...words, draw.surname]) : undefined;
    },
  },
  {
    name: 'Series and number',
    target: 90,
    probe({ book, random }) {
      const place = placesOf(book).length > 0 && pick(placesOf(book), random);
      if (!place) return undefined;
      const number = pick(PLACES, random).replace('N', String(place.number));
      return forPlace(
        `${typedWords(place.series).join(' ')} ${number}`,
        place.series,
        place.number,
      );
    },
  },
  {
    name: 'A number in words, or the reverse',
    target: 85,
    probe: (draw) =>
      forTitle(
        draw,
        replaced(draw, (word) => NUMBERS.get(word)),
      ),
  },
  {
    name: 'Singular for plural',
    target: 97,
    probe: (draw) =>
      draw.words.length > 1
        ? forTitle(
            draw,
            replaced(draw, (word) => singulars(word, draw.lists)),
          )
        : undefined,
  },
  {
    name: 'A word split in two',
    target: 87,
    probe: (draw) =>
      forTitle(
        draw,
        replaced(draw, (word) => halves(word, draw.lists)),
      ),
  },
  {
    name: 'British for American, or a short form',
    target: 85,
    probe(draw) {
      const words = replaced(
        draw,
        (word) => draw.lists.overseas.get(word) ?? SHORT_FORMS.get(word),
      );
      return forTitle(draw, words && [...words, draw.surname]);
    },
  },
  {
    name: 'Two words joined',
    probe(draw) {
      const at = Math.floor(draw.random() * (draw.words.length - 1));
      const joined = draw.words.toSpliced(at, 2, draw.words.slice(at, at + 2).join(''));
      return draw.words.length > 1 ? forTitle(draw, joined) : undefined;
    },
  },
  {
    name: 'A word of a long title is missing',
    probe: (draw) =>
      draw.words.length >= 4
        ? forTitle(draw, replaced(draw, () => [''])?.filter(Boolean))
        : undefined,
  },
  {
    name: "A series' name, for its first book",
    probe({ book }) {
      const place = placesOf(book).find(({ number }) => number === 1);
      return place && forPlace(typedWords(place.series).join(' '), place.series, 1);
    },
  },
  {
    name: 'The series, a colon and the title',
    probe(draw) {
      const [place] = placesOf(draw.book);
      return place && forTitle(draw, [`${place.series}:`, ...draw.words]);
    },
  },
  {
    name: 'A title with a subtitle that the list lacks',
    probe: (draw) =>
      forTitle(draw, [`${draw.words.join(' ')}:`, ...[1, 2, 3].map(() => strangeWord(draw))]),
  },
  {
    name: 'Random letters, for no book',
    probe({ random }) {
      const letters = (least: number, spread: number): null[] =>
        Array(least + Math.floor(random() * spread)).fill(null);
      const word = (): string =>
        letters(5, 5)
          .map(() => pick([...'abcdefghijklmnopqrstuvwxyz'], random))
          .join('');
      return { query: letters(1, 3).map(word).join(' '), isRight: (first) => !first };
    },
  },
];
