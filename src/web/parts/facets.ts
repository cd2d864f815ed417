import type { ActiveFilter } from '../../catalog/catalog.js';
import type { Facet, FacetGroup } from '../../opds/model.js';
import { type Content, type Html, html } from '../html.js';
import { figure } from '../wording.js';

/** Groups with more choices than this go last, so that they bury no other. */
const LONG_GROUP = 12;

/** A sidebar. On a narrow screen it opens as the target of a link, which needs no script. */
export function facetPanel(all: readonly FacetGroup[], filters: readonly ActiveFilter[]): Content {
  const groups = all.filter((group) => !isAlphabet(group));
  if (groups.length === 0) return undefined;
  const chosen = groups
    .flatMap(({ facets }) => facets.slice(1))
    .filter(({ active, title }) => active && !filters.some((filter) => filter.title === title));
  return html`<nav class="filters" id="filters" aria-label="Filter and order">
    <p class="opener">
      <a class="button" href="#filters">Filter and order</a>
      ${chosen.map(({ title }) => html`<b dir="auto">${title}</b> `)}
    </p>
    <div class="choices">
      ${groups.toSorted((a, b) => Number(isLong(a)) - Number(isLong(b))).map(groupOf)}
      <a class="button closer" href="#content">Close</a>
    </div>
  </nav>`;
}

/** Always in sight, since a letter is the quickest way into a long list. */
export function letterBar(groups: readonly FacetGroup[]): Html[] {
  return groups
    .filter(isAlphabet)
    .map(
      ({ title, facets }) =>
        html`<nav class="letters" aria-label="${title}"><ul>${facets.map(choice)}</ul></nav>`,
    );
}

/** Each is a link that takes its filter off. */
export function filterChips(filters: readonly ActiveFilter[]): Content {
  const chips = filters.map(
    ({ title, without }) => html`<li><a href="${without}"><span class="unseen">Remove the filter
      </span><bdi>${title}</bdi> <span aria-hidden="true">×</span></a></li>`,
  );
  return chips.length > 0 && html`<ul class="tags chosen" aria-label="Filters">${chips}</ul>`;
}

function isLong({ facets }: FacetGroup): boolean {
  return facets.length > LONG_GROUP;
}

/** Its first facet is the one for any letter. */
function isAlphabet({ facets }: FacetGroup): boolean {
  return facets.length > 1 && facets.slice(1).every(({ title }) => [...title].length === 1);
}

function groupOf({ title, facets }: FacetGroup): Html {
  return html`<h2 class="label"><bdi>${title}</bdi></h2><ul>${facets.map(choice)}</ul>`;
}

function choice({ title, href, count, active }: Facet): Html {
  const number = count !== undefined && html` <small>${figure(count)}</small>`;
  const current = active && html` aria-current="true"`;
  return html`<li><a href="${href}"${current}><bdi>${title}</bdi>${number}</a></li>`;
}
