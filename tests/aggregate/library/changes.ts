import fc from 'fast-check';
import { book, booksOf } from './shelving.js';

// Few values of each kind, so that entries merge, split, conflict and trade ids all the time.
const entry = fc
  .record({
    id: fc.constantFrom(...'123456789'),
    title: fc.constantFrom(
      ...['Emma', 'Dune', 'Kim', 'Poems', 'Volume 2', 'Volume 10', 'Nana'],
      ...['Emma: Her Life', 'Emma: Kim', 'Saga: Kim'],
    ),
    author: fc.constantFrom('Jane Austen', 'Émile Zola', 'Philip Dick & Émile Zola', ''),
    languages: fc.constantFrom([], [], ['en'], ['fr']),
    identifiers: fc.constantFrom([], [], [], [], ['9780441172719'], ['9780141439587']),
    subjects: fc.constantFrom([], [{ name: 'Horror' }], [{ name: 'Sea' }, { name: 'War' }]),
    series: fc.constantFrom(undefined, undefined, { name: 'Saga', position: 2 }, { name: 'Cycle' }),
    issued: fc.constantFrom(undefined, '1815', '1965'),
    description: fc.constantFrom(undefined, 'Whales and spice'),
    format: fc.constantFrom('epub', 'pdf'),
  })
  .map(({ title, author, ...more }) => book(title, author, { ...more, file: more.id + title }));

export const SLUGS = ['a', 'b', 'c'];

/** For each source, its pages. */
export const sources = fc.record(
  Object.fromEntries(
    SLUGS.map((slug) => [
      slug,
      fc.array(fc.array(entry, { maxLength: 3 }), { minLength: 2, maxLength: 4 }),
    ]),
  ),
);

export const change = fc.record({
  kind: fc.constantFrom('add', 'remove', 'replace', 'retitle', 'repeat', 'undo'),
  slug: fc.constantFrom(...SLUGS),
  page: fc.nat(3),
  entry,
});

/** The sources as they are at first, and after each change. */
export function historyOf(first, changes) {
  const history = [first];
  for (const one of changes) history.push(changed(history, one));
  return history;
}

function changed(history, { kind, slug, page, entry }) {
  if (kind === 'undo') return history.at(-2 - page) ?? history[0];
  const now = history.at(-1);
  const at = page % now[slug].length;
  const [first = entry, ...rest] = now[slug][at];
  const entries = {
    add: [entry, first, ...rest],
    remove: rest,
    replace: [{ ...entry, id: first.id }, ...rest],
    retitle: [{ ...first, title: entry.title }, ...rest],
    repeat: [now[slug].flat().at(-1) ?? entry, first, ...rest],
  }[kind];
  return { ...now, [slug]: now[slug].with(at, entries) };
}

export function snapshotsOf({ snapshot }, pagesBySlug) {
  return Promise.all(Object.entries(pagesBySlug).map(([slug, pages]) => snapshot(slug, ...pages)));
}

const FACETS = ['source', 'language', 'format', 'author', 'series', 'subject', 'year'];
const SORTS = ['title', 'author', 'series', 'year', 'added'].flatMap((by) => [
  [{ by }],
  [{ by, descending: true }],
]);
const QUERIES = ['emma', 'zola', 'whales', 'subject:horror', 'format:pdf -dune', 'duen', 'austin'];

/** All that can be asked of a library. `show` gives what is to be compared of a list of books. */
export function answersOf(library, show = (books) => books) {
  const found = (request) => {
    const { total, facets, guess } = library.find({
      facets: FACETS,
      offset: 0,
      limit: 0,
      ...request,
    });
    return { total, facets, guess };
  };
  const paged = (request) =>
    Array.from({ length: Math.ceil(library.size / 4) }, (_, page) =>
      booksOf(library, { ...request, offset: 4 * page, limit: 4 }),
    ).flat();
  const listed = (field) => {
    const { initials, list } = library.values(field);
    return { initials, all: list(1, 9), under: initials.map(({ value }) => list(0, 9, value)) };
  };
  return {
    size: library.size,
    counts: SLUGS.map((slug) => library.countIn(slug)),
    everything: found({ facetLimit: 2 }),
    shelves: SORTS.map((sort) => show(paged({ sort }))),
    searches: QUERIES.map((query) => [found({ query }), show(paged({ query, sort: SORTS[0] }))]),
    values: ['author', 'series', 'subject'].map(listed),
    initials: library.titleInitials(),
  };
}
