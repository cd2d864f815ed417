import { plural } from '../../base/plural.js';
import { languageName } from '../../catalog/feeds/book-facets.js';
import { Rel } from '../../opds/links.js';
import type { Contributor, Entry } from '../../opds/model.js';
import { type Content, type Html, html, joined } from '../html.js';

interface Named {
  readonly name: string;
  readonly href?: string;
}

export function named({ name, href }: Named): Html {
  return href ? html`<a href="${href}" dir="auto">${name}</a>` : html`<bdi>${name}</bdi>`;
}

export function names(people: readonly Contributor[] = [], most = people.length): Content[] {
  const others = people.length > most && ` and ${plural(people.length - most, 'other')}`;
  return [...joined(people.slice(0, most).map(named), ', '), others].filter(Boolean);
}

export function seriesLine({ series }: Entry): Content {
  if (!series) return undefined;
  const number = series.position === undefined ? 'Part' : `Book ${series.position}`;
  return html`${number} of ${named(series)}`;
}

export function languagesOf({ languages = [] }: Entry): string {
  return languages.map(languageName).join(', ');
}

export function sourcesOf({ links }: Entry): Content[] {
  const sources = links.flatMap(({ rel, title, href }) =>
    rel === Rel.via && title ? named({ name: title, href }) : [],
  );
  return joined(sources, ', ');
}

export function paragraphs(text = ''): Html[] {
  return text
    .split(/\n{2,}/)
    .filter(Boolean)
    .map((paragraph) => html`<p dir="auto">${joined(paragraph.split('\n'), html`<br>`)}</p>`);
}
