import type { Duplicates } from '../../aggregate/library/corrections/duplicates.js';
import { plural } from '../../base/plural.js';
import type { Page } from '../../pagination/window.js';
import { type Html, html } from '../html.js';
import type { Site } from '../layout.js';
import { bookLine } from '../parts/book-line.js';
import { postButton } from '../parts/form.js';
import { emptyState } from '../parts/notice.js';
import { pagerOf } from '../parts/pager.js';
import { settingsPage } from '../parts/settings-page.js';

export function duplicatesPage(
  site: Site,
  page: Page<Duplicates>,
  nameOf: (slug: string) => string,
): Html {
  const { hrefs } = site;
  const items = page.items.map(({ books, reason }) => {
    const [first, second] = books;
    const button = (kind: string, label: string): Html =>
      postButton(site, '/corrections', html`${label}<span class="unseen">: ${first.title}</span>`, {
        ...{ kind, first: first.id, second: second.id },
      });
    return html`<li>${books.map((book) => bookLine(site, book, nameOf))}
      <p>${reason}.</p>${button('join', 'Join')} ${button('dismiss', 'Not the same')}</li>`;
  });
  const list = html`<a href="${hrefs.feed('/corrections')}">Corrections</a>`;
  const advice = html`If you come across two entries for one book, join them from the page of either.
    What you have decided so far is under ${list}.`;
  return settingsPage(
    site,
    { title: 'Likely duplicates', tab: '/corrections' },
    html`<div class="heading"><h1>Likely duplicates</h1>
      ${
        !!page.total &&
        html`<p class="muted">${plural(page.total, 'pair')} of books that look alike and were kept apart.
        You can undo either answer under ${list}.</p>`
      }
    </div>
    ${page.total ? html`<ul class="items">${items}</ul>` : emptyState('No books look alike', advice)}
    ${pagerOf(page, hrefs.feed('/corrections/duplicates'))}`,
  );
}
