import type { Supplement } from '../../aggregate/library/supplement.js';
import type { Work } from './works.js';

export interface Facts extends Supplement {
  /** Open Library's number for it. */
  readonly cover?: number;
}

/** They are all kept in memory. */
const LONGEST_DESCRIPTION = 2000;
const LONGEST_SUBJECT = 60;
const MOST_SUBJECTS = 8;

/** Machine tags such as `award:hugo_award=1966`, and notes on the Internet Archive's scans. */
const NO_SUBJECT =
  /^\w+:\S|=|^(accessible book|protected daisy|in library|lending library|overdrive|large type books|open library staff picks|reading level)/i;

export function factsOf(work: Work): Facts {
  const subjects = subjectsOf(work.subject);
  return {
    description: plainText(work.description ?? '') || undefined,
    subjects: subjects.length > 0 ? subjects : undefined,
    year: work.first_publish_year,
    cover: work.cover_i,
  };
}

function subjectsOf(written: readonly string[]): string[] {
  const subjects = new Map<string, string>();
  for (const subject of written.map((each) => each.replace(/\s+/g, ' ').trim())) {
    const key = subject.toLowerCase();
    const isWanted = subject && subject.length <= LONGEST_SUBJECT && !NO_SUBJECT.test(subject);
    if (isWanted && !subjects.has(key)) subjects.set(key, subject);
  }
  return [...subjects.values()].slice(0, MOST_SUBJECTS);
}

/** From Markdown. What follows a rule is, by custom, a list of links to other works. */
function plainText(markdown: string): string {
  const text = markdown
    .slice(0, 2 * LONGEST_DESCRIPTION)
    .replace(/\r\n?/g, '\n')
    .replace(/\n *-{4,}.*/s, '')
    .replace(/^ *\[[^\]\n]+\]: *\S+.*$/gm, '')
    .replace(/\(\[source\](?:\[\w*\]|\([^)\s]*\))\)/gi, '')
    .replace(/\[([^\]\n]+)\](?:\[\w*\]|\([^)\s]*\))/g, '$1')
    .replace(/(\*{1,3}|__)(?=\S)([^*\n]+?)\1/g, '$2')
    .replace(/^(?:#+|>) +|[ \t]+$/gm, '')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
  if (text.length <= LONGEST_DESCRIPTION) return text;
  return `${text.slice(0, LONGEST_DESCRIPTION).replace(/\s+\S{0,40}$|[\ud800-\udbff]$/, '')}…`;
}
