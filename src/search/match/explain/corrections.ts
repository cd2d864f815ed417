import type { Guess } from '../../search-request.js';
import type { Searched } from '../../segment/part.js';
import type { Hits } from '../matcher.js';
import { Expansion } from './expansion.js';
import { Explainer } from './explainer.js';
import { guessOf } from './plausibility.js';
import { respell, respellAsTypos, respellFurther } from './respelling.js';
import { typedOf } from './typed-words.js';

/** What the best hit of a query with syntax has in place of the words that no book has. */
export function guessAbout(
  suspects: readonly string[],
  parts: readonly Searched[],
  hits: readonly Hits[],
): Guess | undefined {
  const [best] = parts
    .flatMap(({ segment }, at) => {
      const { ids = [], scores = new Float32Array(1) } = hits[at] ?? {};
      const score = scores.reduce((most, each) => Math.max(most, each), 0);
      const id = ids[scores.indexOf(score)];
      return id === undefined ? [] : [{ segment, id, score }];
    })
    .sort((a, b) => b.score - a.score);
  if (!best) return undefined;

  const text = suspects.join(' ');
  const typed = typedOf(text);
  const expansion = new Expansion(best.segment, typed);
  respell(expansion);
  respellAsTypos(expansion);
  if (suspects.length === 1) respellFurther(expansion, 0, true);
  const explanation = new Explainer(expansion).explain(best.id);
  const { corrected = [] } = guessOf(text, typed, { ...best, explanation }) ?? {};
  return corrected.length > 0 ? { dropped: [], corrected } : undefined;
}
