const SMALL = `zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen
  fifteen sixteen seventeen eighteen nineteen`.split(/\s+/);
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');
const SCALES = [
  ['million', 1_000_000],
  ['thousand', 1000],
  ['hundred', 100],
] as const;
const IRREGULAR_ORDINALS: Readonly<Record<string, string>> = {
  ...{ one: 'first', two: 'second', three: 'third', five: 'fifth' },
  ...{ eight: 'eighth', nine: 'ninth', twelve: 'twelfth' },
};
/** The folded words for two to ten. Those for one are left out, as they are also articles. */
const OTHER_LANGUAGES = [
  'zwei drei vier funf sechs sieben acht neun zehn',
  'deux trois quatre cinq six sept huit neuf dix',
  'dos tres cuatro cinco seis siete ocho nueve diez',
  'due tre quattro cinque sei sette otto nove dieci',
  'два три четыре пять шесть семь восемь девять десять',
  '二 三 四 五 六 七 八 九 十',
].map((words) => ['', '', ...words.split(' ')]);
const ROMAN_UNITS = ['', 'i', 'ii', 'iii', 'iv', 'v', 'vi', 'vii', 'viii', 'ix'];
/** Higher Roman numerals are too often words: `li`, `mix`. */
const LAST_ROMAN = 39;
const LONGEST_IN_WORDS = 6;
const DIGITS = /^(\d{1,9})(?:st|nd|rd|th)?$/;

const ordinalOf = (word: string): string =>
  IRREGULAR_ORDINALS[word] ?? `${word.replace(/y$/, 'ie')}th`;
const romanOf = (value: number): string => 'x'.repeat(value / 10) + ROMAN_UNITS[value % 10];

const ENGLISH: ReadonlyMap<string, number> = new Map(
  [
    ...SMALL.map((word, at) => [word, at] as const),
    ...TENS.map((word, at) => [word, 20 + 10 * at] as const),
    ...SCALES,
  ].flatMap(([word, value]) => [[word, value] as const, [ordinalOf(word), value] as const]),
);
const SINGLE_WORDS: ReadonlyMap<string, number> = new Map([
  ...OTHER_LANGUAGES.flatMap((words) => words.map((word, at) => [word, at] as const).slice(2)),
  ...Array.from({ length: LAST_ROMAN }, (_, at) => [romanOf(at + 1), at + 1] as const),
]);

/** Terms that name a number, from `from` up to `to`. */
export interface NumberSpan {
  readonly from: number;
  readonly to: number;
  readonly value: number;
}

/** Every way to read some of the terms as a number: `twenty one` is 20, 21 and 1. */
export function numbersIn(terms: readonly string[]): NumberSpan[] {
  const spans: NumberSpan[] = [];
  terms.forEach((term, from) => {
    const single = SINGLE_WORDS.get(term) ?? DIGITS.exec(term)?.[1];
    if (ENGLISH.has(term)) spans.push(...inEnglish(terms, from));
    else if (single !== undefined) spans.push({ from, to: from + 1, value: Number(single) });
  });
  return spans;
}

function inEnglish(terms: readonly string[], from: number): NumberSpan[] {
  const spans: NumberSpan[] = [];
  const values: number[] = [];
  for (let at = from; at < Math.min(terms.length, from + LONGEST_IN_WORDS); at++) {
    const value = ENGLISH.get(terms[at] ?? '');
    if (value === undefined && terms[at] === 'and' && (values.at(-1) ?? 0) >= 100) continue;
    if (value === undefined) break;
    values.push(value);
    spans.push({ from, to: at + 1, value: summed(values) });
  }
  return spans;
}

function summed(values: readonly number[]): number {
  let thousands = 0;
  let rest = 0;
  for (const value of values) {
    if (value >= 1000) [thousands, rest] = [thousands + (rest || 1) * value, 0];
    else if (value === 100) rest = (rest || 1) * value;
    // `nineteen eighty`, as years are spoken.
    else if (rest % (value < 10 ? 10 : 100) !== 0) rest = rest * 100 + value;
    else rest += value;
  }
  return thousands + rest;
}

/** The ways in which a title may write a whole number, as terms with spaces between. */
export function numberSpellings(value: number): string[] {
  const spoken = inWords(value);
  if (value > 100 && value < 10_000 && value % 100 >= 10) {
    spoken.push(`${inWords(Math.floor(value / 100))[0]} ${inWords(value % 100)[0]}`);
  }
  const ordinals = spoken.map((words) => words.replace(/\w+$/, ordinalOf));
  return [
    ...['', 'st', 'nd', 'rd', 'th'].map((ending) => value + ending),
    ...spoken,
    ...ordinals,
    ...(value <= LAST_ROMAN ? [romanOf(value)] : []),
    ...OTHER_LANGUAGES.map((words) => words[value] ?? ''),
  ].filter(Boolean);
}

function inWords(value: number): string[] {
  if (value < 20) return [SMALL[value] ?? ''];
  const [name, scale] = SCALES.find(([, least]) => value >= least) ?? [];
  if (!name || !scale) {
    const tens = TENS[Math.floor(value / 10) - 2] ?? '';
    return [value % 10 ? `${tens} ${SMALL[value % 10]}` : tens];
  }
  const count = Math.floor(value / scale);
  const heads = [`${inWords(count)[0]} ${name}`, ...(count === 1 ? [`a ${name}`, name] : [])];
  if (value % scale === 0) return heads;
  const tails = inWords(value % scale).slice(0, 2);
  return heads.flatMap((head) =>
    tails.flatMap((tail) => [`${head} ${tail}`, `${head} and ${tail}`]),
  );
}
