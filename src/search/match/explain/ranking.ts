import type { IdSet } from '../../../base/typed-lists/id-sets.js';
import type { Hits } from '../matcher.js';
import { shortlist } from '../shortlist.js';
import { scoreOf } from './costs.js';
import type { Expansion } from './expansion.js';
import { Explainer } from './explainer.js';
import { ROUGH_STEP, roughCosts } from './rough-costs.js';

/** Explaining takes some microseconds for each book and word. */
const EXPLAINED = { books: 1000, words: 4000 };
/** Added to a rough cost, so that a hit that was only estimated ranks below an explained one. */
const UNEXPLAINED = 3;

export interface Ranked extends Required<Hits> {
  /** What the best of them costs. */
  readonly least: number;
}

export function mostExplained({ typed }: Expansion): number {
  return Math.min(EXPLAINED.books, Math.ceil(EXPLAINED.words / typed.words.length));
}

/** Scores books that are known to be hits. */
export function rankedBy(expansion: Expansion, ids: IdSet): Ranked {
  const scores = new Float32Array(ids.length);
  const explainer = new Explainer(expansion);
  let least = Infinity;
  const explain = (at: number): void => {
    const { cost } = explainer.explain(ids[at] ?? 0);
    scores[at] = scoreOf(cost);
    least = Math.min(least, cost);
  };
  const most = mostExplained(expansion);
  if (ids.length <= most) {
    for (let at = 0; at < ids.length; at++) explain(at);
  } else {
    const rough = roughCosts(expansion, ids);
    fillRoughly(scores, rough);
    for (const at of shortlist(rough, most)) explain(at);
  }
  return { ids, scores, least };
}

function fillRoughly(scores: Float32Array, rough: Uint8Array): void {
  const byCost = Float32Array.from({ length: 256 }, (_, steps) =>
    scoreOf(UNEXPLAINED + steps * ROUGH_STEP),
  );
  for (let at = 0; at < scores.length; at++) scores[at] = byCost[rough[at] ?? 0] ?? 0;
}
