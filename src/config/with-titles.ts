import type { Config } from './config.js';
import { slugOf } from './slug.js';

const MAX_NAME_LENGTH = 80;

/** Names each source after its catalog's title, where there is one. Equal slugs get a number. */
export function withTitles(config: Config, titles: readonly (string | undefined)[]): Config {
  const taken = new Set<string>();
  const sources = config.sources.map((source, index) => {
    const name = freeName(titles[index] ?? '', taken, source.name);
    const slug = slugOf(name);
    taken.add(slug);
    return { ...source, name, slug };
  });
  return { ...config, sources };
}

/** A name from a catalog's title whose slug isn't taken. */
export function freeName(title: string, taken: ReadonlySet<string>, fallback = 'Catalog'): string {
  const words = title.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  const stem = [...words].slice(0, MAX_NAME_LENGTH).join('').trim() || fallback;
  let name = stem;
  for (let number = 2; taken.has(slugOf(name)); number++) name = `${stem} (${number})`;
  return name;
}
