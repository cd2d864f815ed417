import { terms } from './analyzer.js';

const SUBTITLE = /[:;] |：| [(—–-]/;

/** How many terms stand before a title's subtitle; 0 if it has none. */
export function mainTitleLength(title: string): number {
  const end = title.search(SUBTITLE);
  return end > 0 ? Math.min(terms(title.slice(0, end)).length, 255) : 0;
}
