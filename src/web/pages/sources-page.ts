import { plural } from '../../base/plural.js';
import type { SourceReport } from '../../catalog/status/status-report.js';
import { type Content, type Html, html } from '../html.js';
import type { Site } from '../layout.js';
import { type Form, postButton, postForm, submit } from '../parts/form.js';
import { emptyState, notice } from '../parts/notice.js';
import { dangerZone, settingsPage } from '../parts/settings-page.js';
import { type SourceFormView, sourceFields } from '../parts/source-form.js';
import { stateBadge } from '../parts/source-state.js';
import { sentence } from '../wording.js';

export interface SourceRow {
  readonly report: SourceReport;
  /** Its key in the config file, or else its folder or its address with any key masked. */
  readonly location: string;
  /** Among the stored sources. Absent for one of the file. */
  readonly position?: number;
}

export function sourcesPage(site: Site, rows: readonly SourceRow[]): Html {
  const add = html`<a class="action button primary" href="${site.hrefs.feed('/add-source')}">Add a source</a>`;
  const order = 'Where several sources have a book, its file comes from the first.';
  return settingsPage(
    site,
    { title: 'Sources', tab: '/sources' },
    html`<div class="heading">${add}<h1>Sources</h1>${rows.length > 1 && html`<p class="muted">${order}</p>`}</div>
    ${rows.length === 0 && emptyState('No sources yet', 'Add a catalog or a folder, and its books show up here.')}
    <ul class="items">${rows.map((row) => sourceRow(site, row))}</ul>`,
  );
}

function sourceRow(site: Site, { report, location, position }: SourceRow): Html {
  const { slug, name, books, error } = report;
  const named = (label: string): Html => html`${label}<span class="unseen"> ${name}</span>`;
  const edit = html`<span class="tap"><a class="button" href="${site.hrefs.feed(`/sources/${slug}`)}">${named('Edit')}</a></span>`;
  return html`<li>
    <h2 dir="auto">${name}</h2>
    <p>${plural(books, 'book')} · ${stateBadge(report)}</p>
    <p class="hint"><code>${location}</code>${position === undefined && ' · Set in the config file, and changed there'}</p>
    ${error !== null && notice('warning', sentence(error))}
    ${position !== undefined && edit}
    ${postButton(site, `/status/refresh/${slug}`, named('Refresh'))}
    ${!!position && postButton(site, `/sources/${slug}/move`, named('Move up'), { position: String(position - 1) })}
  </li>`;
}

export function sourcePage(
  site: Site,
  form: Form,
  { slug, name }: Pick<SourceReport, 'slug' | 'name'>,
  view: SourceFormView,
): Html {
  const back = html`<a class="button" href="${site.hrefs.feed('/sources')}">Cancel</a>`;
  return settingsPage(
    site,
    { title: name, tab: '/sources' },
    html`<div class="heading"><h1 dir="auto">${name}</h1></div>
    ${postForm(site, `/sources/${slug}`, form, [sourceFields(form, view), submit('Save', back)])}
    ${dangerZone(
      'Remove this source',
      'Books that no other source has leave the library and its shelves, until you add it again. Nothing is deleted at the source.',
      postButton(site, `/sources/${slug}/remove`, html`Remove <bdi>${name}</bdi>`),
    )}`,
  );
}

/** What the trial of a new source found. */
export function addedNotice(name: string, found: readonly string[] = []): Content {
  const lines = found.map(
    (line) => html`<li>${sentence(line.replace(/^\w/, (letter) => letter.toUpperCase()))}</li>`,
  );
  return [
    notice('tick', html`<b><bdi>${name}</bdi> was added.</b>`),
    lines.length > 0 && html`<ul class="found">${lines}</ul>`,
  ];
}
