import type { Corrections } from '../aggregate/library/corrections/corrections.js';
import type { NamesFor } from '../shelves/query-names.js';
import type { VisibleSources } from './narrowing/visible-sources.js';

/** Lets a saved query follow a rename. If it didn't, its books would leave the reader's Kobo. */
export function presentNamesIn(sources: VisibleSources, corrections: Corrections): NamesFor {
  return (field, typed) => {
    if (field === 'source') return presentSlug(sources, typed.toLowerCase());
    if (field !== 'author' && field !== 'series' && field !== 'subject') return undefined;
    const name = typed.replace(/^=/, '');
    const renamed = corrections.renames.nameOf(field, name);
    // Without its `=`, what was typed may be a part of other names too.
    return renamed === name ? undefined : [typed, `=${renamed}`];
  };
}

function presentSlug(sources: VisibleSources, slug: string): string[] | undefined {
  const all = sources.all.map(({ source }) => source);
  if (all.some((source) => source.slug === slug)) return undefined;
  const renamed = all.find(({ formerSlugs }) => formerSlugs?.includes(slug));
  return renamed && [renamed.slug];
}
