import { type ListedBook, sample, seededRandom } from '../../support/book-lists.js';
import { drawOf, KINDS, type Probe } from './kinds.js';
import { ourEngine } from './our-engine.js';
import { type Engine, measureRivals } from './rivals.js';
import { readWordLists, type WordLists } from './word-lists.js';

const PER_KIND = 500;
const TARGET_FOR_ALL = 93;
/** In points, behind the better rival. */
const MOST_BEHIND = 2;
/** The costs were tuned on the books at even places. The others are for reporting. */
const HALF = process.env.HALF === 'tuning' ? 'tuning' : 'held-out';

/** Prints how often a query typed from memory leads to its book, and tells whether that will do. */
export async function reportTypedQueries(
  goodbooks: readonly ListedBook[],
  gutenberg: readonly ListedBook[],
): Promise<boolean> {
  const half = goodbooks.filter((_, at) => at % 2 === (HALF === 'tuning' ? 0 : 1));
  const met = await report(`goodbooks, ${HALF} half`, goodbooks, half, true);
  if (HALF !== 'tuning') await report('Gutenberg, untuned', gutenberg, gutenberg, false);
  return met;
}

async function report(
  heading: string,
  books: readonly ListedBook[],
  asked: readonly ListedBook[],
  hasTargets: boolean,
): Promise<boolean> {
  const lists = readWordLists(books);
  if (!lists) {
    console.log('Typed queries are skipped: install codespell, or set CODESPELL_DATA.');
    return true;
  }
  const probes = probesOf(asked, lists);
  const firstHit = await ourEngine(books);
  const ours = await sharesOf(async (query) => firstHit(query), probes, books, true);
  const rivals = await measureRivals(books, (theirs) => sharesOf(theirs, probes, books));

  const rows = [...KINDS, { name: 'All with a target', target: TARGET_FOR_ALL }].flatMap(
    ({ name, target = 0 }, at) => {
      const share = ours[at] ?? 0;
      const theirs = rivals.map(([rival, shares]) => [rival, shares[at] ?? 0] as const);
      const met = share >= target && theirs.every(([, other]) => share >= other - MOST_BEHIND);
      const cells = {
        queries: probes[at]?.length ?? '',
        ours: percent(share),
        ...Object.fromEntries(theirs.map(([rival, other]) => [rival, percent(other)])),
        ...(hasTargets && { target: target ? `${target}%` : '', met: met ? 'yes' : 'NO' }),
      };
      return Number.isNaN(share) ? [] : [{ name, cells, met }];
    },
  );
  console.log(`Typed from memory, the right book comes first (${heading}):`);
  console.table(Object.fromEntries(rows.map(({ name, cells }) => [name, cells])));
  return rows.every(({ met }) => met);
}

const percent = (share: number): string => `${share.toFixed(1)}%`;

function probesOf(asked: readonly ListedBook[], lists: WordLists): Probe[][] {
  return KINDS.map((kind) => {
    const random = seededRandom(Number(process.env.SEED ?? 1));
    const probes: Probe[] = [];
    for (const book of sample(asked, asked.length, random)) {
      const probe = kind.probe(drawOf(book, lists, random));
      if (probe && probes.push(probe) === PER_KIND) break;
    }
    return probes;
  });
}

/** For each kind in percent, and then the mean of those with a target. */
async function sharesOf(
  firstHit: Engine['firstHit'],
  probes: readonly Probe[][],
  books: readonly ListedBook[],
  isOurs = false,
): Promise<number[]> {
  const shares: number[] = [];
  for (const [at, ofKind] of probes.entries()) {
    let right = 0;
    for (const { query, isRight } of ofKind) {
      const first = books[(await firstHit(query)) ?? -1];
      if (isRight(first)) right++;
      else if (isOurs && process.env.SHOW_MISSES) {
        console.log(`${KINDS[at]?.name}: ${query} → ${first?.title}`);
      }
    }
    shares.push((100 * right) / ofKind.length);
  }
  const counted = shares.filter((share, at) => KINDS[at]?.target && !Number.isNaN(share));
  return [...shares, counted.reduce((sum, share) => sum + share, 0) / counted.length];
}
