import type { Entry } from '../opds/model.js';

/** KOReader shows nothing of a series but what the title says. */
export function numberedTitle({ title, series }: Pick<Entry, 'title' | 'series'>): string {
  return series?.position === undefined ? title : `${series.position}. ${title}`;
}
