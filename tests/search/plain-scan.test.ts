import fc from 'fast-check';
import { expect, it } from 'vitest';
import { QueryError } from '../../src/search/search-request.js';
import { book, indexOf, search } from './books.js';

// The scan shares no code with the engine. Each generated query carries its text and its meaning.

const WORDS = ['ant', 'ante', 'anvil', 'bear', 'bare', 'beard', 'cat', 'cart', 'dog', 'eel', 'fox'];
const TEXT_FIELDS = ['title', 'author', 'series', 'subject', 'publisher'];
const FACETS = ['source', 'language', 'format', 'author', 'series', 'subject', 'publisher', 'year'];

const word = fc.constantFrom(...WORDS);
const text = (maxLength) => fc.array(word, { minLength: 1, maxLength }).map((all) => all.join(' '));
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const someOf = (arbitrary) => fc.uniqueArray(arbitrary, { maxLength: 2 });
const year = fc.integer({ min: 1900, max: 1906 });
const VALUES = { source: ['home', 'club'], language: ['en', 'fr'], format: ['epub', 'pdf'] };

const books = fc
  .record({
    title: text(4),
    // In one order only, since `ante bare` and `bare ante` may be one Japanese name.
    authors: someOf(text(2).map((name) => name.split(' ').sort().join(' '))),
    series: maybe(fc.record({ name: text(2) })),
    subjects: someOf(text(1)),
    publisher: maybe(text(1)),
    year: maybe(year),
    languages: fc.subarray(VALUES.language),
    formats: fc.subarray(VALUES.format),
    sources: fc.subarray(VALUES.source, { minLength: 1 }),
    keywords: someOf(word),
  })
  .map(({ title, ...rest }) => book(title, rest));
const library = fc.array(books, { maxLength: 150, size: 'max' });

function valuesOf(each, field) {
  const { title, series, publisher, year, keywords } = each;
  const single = { title, series: series?.name, publisher, year };
  if (field === 'description') return keywords;
  if (!(field in single)) return each[`${field}s`];
  return single[field] === undefined ? [] : [String(single[field])];
}

/** The fewest added, dropped, changed or swapped letters between two words. */
function distance(a, b) {
  if (!a || !b) return a.length + b.length;
  if (a[0] === b[0]) return distance(a.slice(1), b.slice(1));
  const swap = a[0] === b[1] && a[1] === b[0] ? distance(a.slice(2), b.slice(2)) : Infinity;
  const rest = [distance(a.slice(1), b), distance(a, b.slice(1)), distance(a.slice(1), b.slice(1))];
  return 1 + Math.min(swap, ...rest);
}

function inText(field, written, fits) {
  const fields = field ? [field] : [...TEXT_FIELDS, 'description'];
  return {
    text: field ? `${field}:${written}` : written,
    test: (each) => fields.some((name) => valuesOf(each, name).some(fits)),
  };
}

const field = maybe(fc.constantFrom(...TEXT_FIELDS, 'description'));
const anyWord = (fits) => (value) => value.split(' ').some(fits);
const leaf = fc.oneof(
  fc.tuple(field, word).map(([name, w]) =>
    inText(
      name,
      w,
      anyWord((term) => term === w),
    ),
  ),
  fc
    .tuple(field, text(2))
    .map(([name, phrase]) =>
      inText(name, `"${phrase}"`, (value) => ` ${value} `.includes(` ${phrase} `)),
    ),
  fc.tuple(field, word, fc.integer({ min: 1, max: 3 })).map(([name, w, length]) => {
    const prefix = w.slice(0, length);
    return inText(
      name,
      `${prefix}*`,
      anyWord((term) => term.startsWith(prefix)),
    );
  }),
  fc.tuple(field, word, fc.constantFrom(1, 2)).map(([name, w, edits]) => {
    const close = WORDS.filter((term) => distance(term, w) <= edits);
    return inText(
      name,
      `${w}~${edits}`,
      anyWord((term) => close.includes(term)),
    );
  }),
  fc.constantFrom(
    ...Object.entries(VALUES).flatMap(([name, values]) =>
      values.map((value) => inText(name, value, (held) => held === value)),
    ),
  ),
  fc
    .tuple(year, year)
    .map(([from, to]) =>
      inText('year', `[${from} TO ${to}]`, (held) => held >= from && held <= to),
    ),
  fc.constantFrom(...FACETS).map((name) => inText(name, '*', () => true)),
);

const OPERATORS = {
  AND: (a, b) => a && b,
  '&&': (a, b) => a && b,
  '': (a, b) => a && b,
  OR: (a, b) => a || b,
  NOT: (a, b) => a && !b,
  'OR NOT': (a, b) => a || !b,
};
const { query } = fc.letrec((tie) => ({
  query: fc.oneof({ maxDepth: 3 }, leaf, tie('pair'), tie('pair')),
  pair: fc
    .tuple(tie('query'), fc.constantFrom(...Object.keys(OPERATORS)), tie('query'))
    .map(([a, name, b]) => ({
      text: `(${a.text} ${name} ${b.text})`,
      test: (each) => OPERATORS[name](a.test(each), b.test(each)),
    })),
}));

const filters = fc.record({
  source: maybe(fc.constantFrom(...VALUES.source)),
  author: maybe(word),
});
const passes = (each, wanted) =>
  Object.entries(wanted).every(([name, value]) => !value || valuesOf(each, name).includes(value));

function expectSame(result, all, wanted) {
  const ids = all.flatMap((each, id) => (wanted(each, id) ? [id] : []));
  expect(result.total).toBe(ids.length);
  expect(result.hits.map(({ id }) => id).sort((a, b) => a - b)).toEqual(ids);
  for (const name of FACETS) {
    const counts = {};
    for (const value of ids.flatMap((id) => valuesOf(all[id], name)))
      counts[value] = (counts[value] ?? 0) + 1;
    const facet = result.facets[name];
    expect(Object.fromEntries(facet.map(({ value, count }) => [value, count]))).toEqual(counts);
    expect(facet).toEqual(facet.toSorted((a, b) => b.count - a.count));
  }
}

/** It holds every word, so that none is taken for a typo. */
const DICTIONARY = book(WORDS.join(' '));
const WHOLE = { facets: FACETS, limit: 500 };

it('finds, counts and facets what a plain scan does', async () => {
  const requests = fc.array(fc.tuple(query, maybe(query), filters), {
    minLength: 25,
    maxLength: 25,
  });
  const property = fc.asyncProperty(library, requests, async (some, asked) => {
    const all = [...some, DICTIONARY];
    const index = await indexOf(all);
    for (const [q, fq, wanted] of asked) {
      // A last clause with a field keeps the engine from completing or guessing.
      const request = {
        query: `${q.text} source:*`,
        filterQueries: fq && [fq.text],
        filters: wanted,
      };
      const result = search(index, { ...request, ...WHOLE });
      expectSame(
        result,
        all,
        (each) => q.test(each) && (fq?.test(each) ?? true) && passes(each, wanted),
      );
    }
  });
  await fc.assert(property, { seed: 3, numRuns: 40 });
});

it('completes the last of plain words as a plain scan does', async () => {
  const property = fc.asyncProperty(library, word, word, async (some, first, last) => {
    const all = [...some, DICTIONARY];
    const start = last.slice(0, 3);
    const has = (each, w) =>
      inText(
        undefined,
        w,
        anyWord((term) => term === w),
      ).test(each);
    const begins = (each) =>
      TEXT_FIELDS.some((name) =>
        valuesOf(each, name).some(anyWord((term) => term.startsWith(start))),
      );
    const result = search(await indexOf(all), { query: `${first} ${start}`, ...WHOLE });
    expectSame(result, all, (each) => has(each, first) && (has(each, start) || begins(each)));
  });
  await fc.assert(property, { seed: 4, numRuns: 40 });
});

it('merges live hits into pages that make up the whole result', async () => {
  const sorts = maybe(
    fc.record({
      by: fc.constantFrom('title', 'author', 'series', 'year', 'relevance'),
      descending: fc.boolean(),
    }),
  );
  const extras = fc.array(
    fc.tuple(books, fc.boolean()).map(([each, trailing]) => ({ ...each, trailing })),
    { maxLength: 6 },
  );
  const property = fc.asyncProperty(
    library,
    extras,
    query,
    filters,
    sorts,
    async (some, extra, q, wanted, sort) => {
      const all = [...some, DICTIONARY];
      const index = await indexOf(all);
      const context = { extra, foundLive: new Map([[0, []]]) };
      const request = { query: `${q.text} source:*`, filters: wanted, sort: sort && [sort] };
      const whole = search(index, { ...request, ...WHOLE }, context);
      const isHit = (each, id) => id === 0 || id >= all.length || q.test(each);
      expectSame(whole, [...all, ...extra], (each, id) => isHit(each, id) && passes(each, wanted));
      for (let offset = 0; offset < whole.total + 20; offset += 13) {
        const { hits } = search(index, { ...request, offset, limit: 13 }, context);
        expect(hits).toEqual(whole.hits.slice(offset, offset + 13));
      }
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 60 });
});

function answerOrRefusal(index, query) {
  try {
    return search(index, { query });
  } catch (error) {
    if (error instanceof QueryError) return error;
    throw error;
  }
}

it('answers a mangled query with a result or a QueryError', async () => {
  const index = await indexOf(fc.sample(books, { seed: 6, numRuns: 60 }));
  const syntax = fc.constantFrom(
    ...'()[]{}"\\:*~^+-!&| ',
    ' AND ',
    ' OR ',
    'NOT ',
    '^0',
    'year:',
    'language:',
    'isbn:',
    '猫',
    '\ud800',
    '('.repeat(9),
  );
  const edits = fc.array(
    fc.tuple(
      fc.nat(200),
      fc.nat(3),
      fc.oneof(syntax, syntax, fc.string({ unit: 'binary', maxLength: 3 })),
    ),
    { maxLength: 8 },
  );
  const property = fc.property(query, edits, (q, changes) => {
    const mangled = changes.reduce((written, [place, cut, added]) => {
      const at = place % (written.length + 1);
      return written.slice(0, at) + added + written.slice(at + cut);
    }, q.text);
    const result = answerOrRefusal(index, mangled);
    if (result instanceof QueryError) return;
    const scores = result.hits.map(({ score }) => score);
    expect(new Set(result.hits.map(({ id }) => id)).size).toBe(result.total);
    expect(scores.every(Number.isFinite)).toBe(true);
    expect(scores).toEqual(scores.toSorted((a, b) => b - a));
  });
  await fc.assert(property, { seed: 7, numRuns: 2000 });
});
