import { plural } from '../../base/plural.js';
import type { ImportReport } from '../../catalog/transfer/import-report.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { section } from '../parts/entries.js';
import { notice } from '../parts/notice.js';

const MISSING_SHOWN = 100;

export function importPage(site: Site, outcome: ImportReport | { readonly refusal: string }): Html {
  const back = html`<p class="buttons"><a class="button" href="${site.hrefs.feed('/shelves')}">Go to your shelves</a></p>`;
  return layout(
    site,
    { title: 'Import', section: '/shelves' },
    html`<div class="heading"><h1>Import</h1></div>${
      'refusal' in outcome
        ? [
            notice('warning', html`<b>Nothing was changed.</b> ${outcome.refusal}`),
            back,
            transferPanel(site),
          ]
        : [summary(outcome), back, missingBooks(outcome)]
    }`,
  );
}

export function transferPanel({ hrefs }: Site): Html {
  return html`<form class="panel upload transfer" method="post" enctype="multipart/form-data"
    action="${hrefs.feed('/import')}">
    <h2>Export and import</h2>
    <p><a href="${hrefs.feed('/api/export')}">Export your shelves, statuses and places</a> as one
      file, to keep or to take to another server. An import adds to what you have, and removes
      nothing.</p>
    <label for="file"><b>Exported file</b>, up to 16 MiB</label>
    <input type="file" id="file" name="file" required>
    <button class="button">Import</button>
  </form>`;
}

function summary({ shelves, books, statuses, places, notes }: ImportReport): Content {
  const news = `${plural(statuses, 'status', 'statuses')} and ${plural(places, 'place')} were new`;
  const text = `Imported ${plural(shelves, 'shelf', 'shelves')} and ${plural(books, 'book')}; ${news}.`;
  return [notice('tick', text), notes.map((note) => notice('warning', note))];
}

function missingBooks({ missing }: ImportReport): Content {
  if (missing.length === 0) return undefined;
  const rows = missing.slice(0, MISSING_SHOWN).map(
    ({ title, author }) => html`<li><span class="title" dir="auto">${title}</span>
      <span class="byline" dir="auto">${author}</span></li>`,
  );
  return section(
    { title: `${plural(missing.length, 'book')} not in this library` },
    html`<p class="muted">Those that you wanted are in Wanted. For the others, import the file again
      once a source has them.</p><ul class="missing">${rows}</ul>`,
  );
}
