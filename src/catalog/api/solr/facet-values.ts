import { readCount } from '../../../pagination/window.js';
import type { ValueCount } from '../../../search/search-request.js';
import { isOn, oneOf, refusal } from '../parameters.js';

const USUAL_LIMIT = 100;
const MOST_RANGES = 1000;

/** `options` has one facet's parameters, under their plain names. `all` is asked only for zeros. */
export function shownValues(
  counted: readonly ValueCount[],
  all: () => readonly ValueCount[],
  options: URLSearchParams,
): ValueCount[] {
  const isUnlimited = options.get('facet.limit')?.startsWith('-');
  const limit = isUnlimited ? Infinity : (readCount(options, 'facet.limit') ?? USUAL_LIMIT);
  const offset = readCount(options, 'facet.offset') ?? 0;
  const least = readCount(options, 'facet.mincount') ?? 1;
  const sort = options.get('facet.sort') ?? (isUnlimited ? 'index' : 'count');
  const byCount = ['count', 'true'].includes(
    oneOf('facet.sort', sort, ['count', 'index', 'lex', 'true', 'false']),
  );

  const isWanted = valueTest(options);
  const values = (least === 0 ? withZeros(counted, all()) : counted).filter(
    ({ value, count }) => count >= least && isWanted(value),
  );
  const order = (a: ValueCount, b: ValueCount): number =>
    (byCount ? b.count - a.count : 0) || (a.value < b.value ? -1 : 1);
  return firstInOrder(values, offset + limit, order).slice(offset);
}

/** Each range holds its start and not its end, and the last is as wide as the others. */
export function rangeCounts(
  years: readonly ValueCount[],
  options: URLSearchParams,
): { counts: ValueCount[]; gap: number; start: number; end: number } {
  const [start = 0, end = 0, gap = 0] = ['start', 'end', 'gap'].map((part) => {
    const text = options.get(`facet.range.${part}`) ?? '';
    if (!/^[+-]?\d{1,6}$/.test(text))
      throw refusal(`facet.range.${part}`, 'must be a whole number');
    return Number(text);
  });
  const length = Math.ceil((end - start) / gap);
  if (!(gap > 0 && length >= 0 && length <= MOST_RANGES)) {
    throw refusal(
      'facet.range.gap',
      `must lead from the start to the end in ${MOST_RANGES} steps at most`,
    );
  }
  const counts = Array.from({ length }, (_, at) => ({ value: String(start + at * gap), count: 0 }));
  for (const { value, count } of years) {
    const range = counts[Math.floor((Number(value) - start) / gap)];
    if (range) range.count += count;
  }
  const least = readCount(options, 'facet.mincount') ?? 0;
  return {
    counts: counts.filter(({ count }) => count >= least),
    gap,
    start,
    end: start + length * gap,
  };
}

function withZeros(counted: readonly ValueCount[], all: readonly ValueCount[]): ValueCount[] {
  const present = new Set(counted.map(({ value }) => value));
  const absent = all.filter(({ value }) => !present.has(value));
  return [...counted, ...absent.map(({ value }) => ({ value, count: 0 }))];
}

function valueTest(options: URLSearchParams): (value: string) => boolean {
  const cased = isOn(options.get('facet.contains.ignoreCase'))
    ? (text: string) => text.toLowerCase()
    : (text: string) => text;
  const prefix = options.get('facet.prefix') ?? '';
  const part = cased(options.get('facet.contains') ?? '');
  const excluded = new Set(options.get('facet.excludeTerms')?.split(','));
  return (value) => value.startsWith(prefix) && cased(value).includes(part) && !excluded.has(value);
}

/** Without sorting them all, since a large library has hundreds of thousands of authors. */
function firstInOrder<T>(items: readonly T[], count: number, order: (a: T, b: T) => number): T[] {
  let best: T[] = [];
  let worst: T | undefined;
  for (const item of items) {
    if (worst !== undefined && order(item, worst) > 0) continue;
    if (best.push(item) < 2 * count + 64) continue;
    best = best.sort(order).slice(0, count);
    worst = best.at(-1);
  }
  return best.sort(order).slice(0, count);
}
