import type { CorrectionItem } from '../../catalog/correcting/correction-item.js';
import type { Page } from '../../pagination/window.js';
import { type Content, type Html, html, joined } from '../html.js';
import type { Site } from '../layout.js';
import {
  type Form,
  hidden,
  postButton,
  postForm,
  selectField,
  submit,
  textField,
} from '../parts/form.js';
import { emptyState } from '../parts/notice.js';
import { pagerOf } from '../parts/pager.js';
import { settingsPage } from '../parts/settings-page.js';
import { splitText } from '../wording.js';

const LONGEST_VALUE = 80;

export function correctionsPage(
  site: Site,
  page: Page<CorrectionItem>,
  nameOf: (slug: string) => string,
): Html {
  const { hrefs } = site;
  const items = page.items.map((item) => {
    const text = wording(site, item, nameOf);
    const label = html`Undo<span class="unseen"> this ${item.kind}</span>`;
    return html`<li><p>${text} <span class="hint">${item.created.slice(0, 10)}</span></p>
      ${postButton(site, `/corrections/${item.id}/undo`, label)}</li>`;
  });
  const advice = html`To change, hide, join or split a book, open <a href="${hrefs.feed('/all')}">its page</a>
    and choose “Correct this book”.`;
  return settingsPage(
    site,
    { title: 'Corrections', tab: '/corrections' },
    html`<div class="heading"><h1>Corrections</h1>
      <p class="muted">They lie over what the sources say, and outlive every crawl.</p>
      <p class="buttons"><a class="button" href="${hrefs.feed('/corrections/duplicates')}">Likely duplicates</a>
        <a class="button" href="${hrefs.feed('/corrections/rename')}">Rename an author, series or subject</a></p>
    </div>
    ${page.total ? html`<ul class="items">${items}</ul>` : emptyState('Nothing is corrected', advice)}
    ${pagerOf(page, hrefs.feed('/corrections'))}`,
  );
}

export function renamePage(site: Site, form: Form): Html {
  const kinds = [
    ['author', 'An author'],
    ['series', 'A series'],
    ['subject', 'A subject'],
  ] as const;
  return settingsPage(
    site,
    { title: 'Rename', tab: '/corrections' },
    html`<div class="heading"><h1>Rename everywhere</h1>
      <p class="muted">It holds for books that arrive later too. To make two names one, rename the one to the other.</p></div>
    ${postForm({ ...site, here: '/corrections' }, '/corrections', form, [
      hidden({ kind: 'rename' }),
      selectField(form, { name: 'field', label: 'What to rename' }, kinds),
      textField(form, { name: 'from', label: 'Present name', required: true }),
      textField(form, { name: 'to', label: 'New name', required: true }),
      submit(
        'Rename',
        html`<a class="button" href="${site.hrefs.feed('/corrections')}">Cancel</a>`,
      ),
    ])}`,
  );
}

function wording({ hrefs }: Site, item: CorrectionItem, nameOf: (slug: string) => string): Content {
  const link = (id: string, at = 0): Html =>
    html`<a href="${hrefs.feed(`/book/${id}`)}" dir="auto">${item.titles[at]}</a>`;
  switch (item.kind) {
    case 'edit':
      return html`Edited ${link(item.book)}: ${joined(Object.entries(item.fields).map(editedField), '; ')}`;
    case 'hide':
      return html`Hid ${quoted(item.titles[0] ?? '')}`;
    case 'join':
      return html`Joined ${joined(item.books.map(link), ' with ')}`;
    case 'dismiss':
      return html`Kept ${joined(item.books.map(link), ' apart from ')}`;
    case 'split':
      return html`Split the copy in <bdi>${nameOf(item.source)}</bdi> from ${link(item.book)}`;
    case 'rename':
      return html`Renamed the ${item.field} ${quoted(item.from)} to ${quoted(item.to)}`;
  }
}

function editedField([field, value]: [string, unknown]): Html {
  const text = [value ?? []].flat().join(', ');
  return text ? html`${field} ${quoted(splitText(text, LONGEST_VALUE).lead)}` : html`no ${field}`;
}

function quoted(text: string): Html {
  return html`“<bdi>${text}</bdi>”`;
}
