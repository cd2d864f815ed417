import type { SourceCopy } from '../../catalog/correcting/source-copies.js';
import { may } from '../../users/visitor.js';
import { type Html, html } from '../html.js';
import type { Site } from '../layout.js';
import { splitText } from '../wording.js';
import { languagesOf } from './credits.js';
import { postButton } from './form.js';

const LONGEST_SUMMARY = 200;

/** On a book's page, for the owner. */
export function ownerTools(site: Site, id: string, copies: readonly SourceCopy[]): Html {
  const correct = html`<p class="buttons"><a class="button" href="${site.hrefs.feed(`/book/${id}/correct`)}">Correct this book</a></p>`;
  return html`<details class="copies"><summary>What each source says</summary>
    ${sourceCopies(site, id, copies, 'h2')}
  </details>${may(site.visitor, 'settings') && correct}`;
}

export function sourceCopies(
  site: Site,
  id: string,
  copies: readonly SourceCopy[],
  level: 'h2' | 'h3',
): Html {
  const maySplit =
    may(site.visitor, 'settings') && new Set(copies.map(({ slug }) => slug)).size > 1;
  const items = copies.map((copy) => {
    const name = html`<bdi>${copy.name}</bdi>`;
    const fields = { kind: 'split', book: id, source: copy.slug };
    const label = html`Make it a book of its own<span class="unseen">: split off ${name}</span>`;
    return html`<li>${level === 'h2' ? html`<h2>${name}</h2>` : html`<h3>${name}</h3>`}
      <dl class="said">${facts(copy)}</dl>${maySplit && postButton(site, '/corrections', label, fields)}</li>`;
  });
  return html`<ul class="items">${items}</ul>`;
}

function facts({ entry, formats, isbns }: SourceCopy): Html[] {
  const { series, description = '' } = entry;
  const rows = {
    Title: [entry.title, entry.subtitle].filter(Boolean).join(': '),
    Authors: entry.authors?.map(({ name }) => name).join('; '),
    Series:
      series && [series.name, series.position].filter((part) => part !== undefined).join(', '),
    Language: languagesOf(entry),
    Subjects: entry.subjects?.map(({ name }) => name).join('; '),
    Published: [entry.publisher, entry.issued].filter(Boolean).join(', '),
    ISBN: isbns.join(', '),
    Formats: formats.join(', ').toUpperCase(),
    Summary: splitText(description, LONGEST_SUMMARY).lead,
  };
  return Object.entries(rows)
    .filter(([, value]) => value)
    .map(([name, value]) => html`<dt>${name}</dt><dd dir="auto">${value}</dd>`);
}
