import fc from 'fast-check';
import { expect, it } from 'vitest';
import { HOUR } from '../../../src/base/clock.js';
import { RequestError } from '../../../src/base/request-error.js';
import { answersOf, change, historyOf, snapshotsOf, sources } from './changes.js';
import { correct } from './correcting.js';
import { booksOf, shelving } from './shelving.js';

const RUNS = Number(process.env.PROPERTY_RUNS ?? 5);
const STEPS = 14;
const RULES = [
  { name: 'kid', sources: ['a', 'b'], hide: 'subject:horror OR year:1965' },
  { name: 'sailor', sources: ['b', 'c'], hide: '-subject:sea' },
];

// The values are those that the sources use, so that corrected books merge with others.
const fields = fc.record(
  {
    title: fc.constantFrom('Emma', 'Dune', 'Kim'),
    authors: fc.constantFrom(['Jane Austen'], ['Émile Zola'], []),
    series: fc.constantFrom('Saga', ''),
    language: fc.constantFrom('en', ''),
    summary: fc.constantFrom('Whales', ''),
  },
  { requiredKeys: ['title'] },
);
const rename = fc.constantFrom(
  ['author', 'Philip Dick', 'Jane Austen'],
  ['author', 'Jane Austen', 'Émile Zola'],
  ['series', 'Saga', 'Cycle'],
  ['subject', 'Horror', 'Sea'],
  ['subject', 'Sea', 'Ocean'],
);
const act = fc.record({
  kind: fc.constantFrom(
    'edit',
    'hide',
    'join',
    'join',
    'split',
    'split',
    'rename',
    'undo',
    'crawl',
    'crawl',
  ),
  picks: fc.tuple(fc.nat(99), fc.nat(99)),
  fields,
  rename,
});

function bodyOf({ kind, picks, fields, rename: [field, from, to] }, library) {
  const all = booksOf(library);
  const books = kind === 'split' ? all.filter((one) => one.sources.length > 1) : all;
  const [one, other] = picks.map((pick) => books[pick % books.length]);
  if (kind === 'rename' || !one) return { kind: 'rename', field, from, to };
  if (kind === 'join') return { kind, books: [one.id, other.id] };
  if (kind === 'split') return { kind, book: one.id, source: one.sources[picks[1] % 2] };
  return kind === 'edit' ? { kind, book: one.id, fields } : { kind, book: one.id };
}

const copiesIn = (library) =>
  booksOf(library).flatMap(({ copies }) => copies.map((copy) => JSON.stringify(copy)));

it('equals a full build after any corrections, arrivals and undos, and leaks nothing', {
  timeout: 900_000,
}, async () => {
  const holds = async (first, changes, acts, limit, exclude) => {
    const [home, twin] = [await shelving(), await shelving()];
    const [keeper, untouched] = [home.newKeeper({ deltaLimit: () => limit }), twin.keeper];
    const setUp = (one) =>
      Promise.all([one.setViews(RULES), one.setSources([{ slug: 'a', exclude }])]);
    const everSeen = new Set();
    const answers = (one) => ({
      ...answersOf(one.current),
      links: [...everSeen].map((id) => one.current.book(id)?.id),
    });
    const history = historyOf(first, changes);
    let snapshots = [];
    const crawl = async () => {
      const pages = history.shift();
      await Promise.all([home.clock.advance(HOUR), twin.clock.advance(HOUR)]);
      snapshots = await snapshotsOf(home, pages);
      await Promise.all([
        keeper.update(snapshots),
        untouched.update(await snapshotsOf(twin, pages)),
      ]);
    };
    await Promise.all([setUp(keeper), setUp(untouched)]);
    await crawl();

    for (const one of acts) {
      const made = await keeper.corrections.list();
      if (one.kind === 'crawl') await crawl();
      else if (one.kind === 'undo')
        await keeper.corrections.undo(made[one.picks[0] % made.length]?.id ?? '');
      else {
        await correct(home, keeper, bodyOf(one, keeper.current)).catch((error) =>
          expect(error).toBeInstanceOf(RequestError),
        );
      }
      for (const { id } of booksOf(keeper.current)) everSeen.add(id);
      const fresh = home.newKeeper();
      await setUp(fresh);
      await fresh.update(snapshots);
      expect(answers(keeper)).toEqual(answers(fresh));
      for (const { name } of RULES) {
        const shown = copiesIn(keeper.viewOf(name));
        expect(shown.toSorted()).toEqual(copiesIn(fresh.viewOf(name)).toSorted());
        expect(copiesIn(untouched.viewOf(name))).toEqual(expect.arrayContaining(shown));
      }
      await fresh.stop();
    }
    for (const { id } of await keeper.corrections.list()) await keeper.corrections.undo(id);
    expect(answers(keeper)).toEqual(answers(untouched));
  };
  const exactly = (item) => fc.array(item, { minLength: STEPS, maxLength: STEPS });
  const limit = fc.constantFrom(Infinity, Infinity, 4);
  const exclude = fc.constantFrom(undefined, undefined, 'format:pdf');
  await fc.assert(fc.asyncProperty(sources, exactly(change), exactly(act), limit, exclude, holds), {
    seed: 23,
    numRuns: RUNS,
    endOnFailure: true,
  });
});
