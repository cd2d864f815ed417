import { plural } from '../../base/plural.js';
import type { Feed } from '../../opds/model.js';
import type { Status } from '../../shelves/shelf.js';
import { may } from '../../users/visitor.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { folderTile, section, tiles } from '../parts/entries.js';
import { checkbox, type Form, hidden, postForm, submit, textField } from '../parts/form.js';
import { emptyState } from '../parts/notice.js';
import { pager } from '../parts/pager.js';
import { transferPanel } from './import-page.js';

export interface ShelvesView {
  /** A folder for each shelf. */
  readonly feed: Feed;
  countOf(status: Status): number;
  /** Whether there is anyone to share a shelf with. */
  readonly canShare: boolean;
}

const BY_STATUS: readonly (readonly [Status, title: string, path: string])[] = [
  ['want', 'Wanted', '/wanted'],
  ['reading', 'Reading', '/reading'],
  ['read', 'Read', '/all?status=read'],
];

export function shelvesPage(site: Site, { feed, countOf, canShare }: ShelvesView): Html {
  const mayChange = may(site.visitor, 'shelves');
  const statuses = BY_STATUS.map(([status, title, path]) => ({
    title,
    href: site.hrefs.feed(path),
    note: plural(countOf(status), 'book'),
  }));
  return layout(
    site,
    { title: 'Shelves', section: '/shelves', feed },
    html`<div class="heading">
      <h1>Shelves</h1>
      <p class="muted">Your own lists. Each is also a feed that an e-reader can sync.</p>
    </div>
    ${feed.entries.length > 0 ? tiles(feed.entries.map(folderTile)) : noShelves(mayChange)}
    ${pager(feed)}
    ${section({ title: 'By status' }, tiles(statuses))}
    ${mayChange && section({ title: 'New shelf' }, newShelfForm(site, { values: {} }, canShare))}
    ${may(site.visitor, 'lists') && transferPanel(site)}`,
  );
}

/** A refused shelf, wherever it was asked for. */
export function newShelfPage(site: Site, form: Form, canShare: boolean): Html {
  return layout(
    site,
    { title: 'New shelf', section: '/shelves' },
    html`<div class="heading"><h1>New shelf</h1></div>${newShelfForm(site, form, canShare)}`,
  );
}

/** For a book that only a search or a source's own feed has shown so far. */
export function shelvePage(site: Site, title: string, controls: Content): Html {
  const advice = controls
    ? 'Once you mark or shelve this book, it joins your library.'
    : 'This address can only read. Sign in with your password to shelve a book.';
  return layout(
    site,
    { title },
    html`<div class="heading"><h1><bdi>${title}</bdi></h1><p class="muted">${advice}</p></div>${controls}`,
  );
}

export function shelfFields(form: Form, canShare: boolean, takesQuery: boolean): Content {
  const hint = html`Leave it empty to put books on the shelf yourself. With a query such as
    <code>subject:mystery status:unread</code>, the shelf fills by itself.`;
  return [
    textField(form, { name: 'name', label: 'Name', required: true }),
    takesQuery && textField(form, { name: 'query', label: 'Query', type: 'address', hint }),
    canShare && checkbox(form, { name: 'shared', label: 'Show it to the other readers' }),
  ];
}

function newShelfForm(site: Site, form: Form, canShare: boolean): Html {
  const book = typeof form.values.book === 'string' ? form.values.book : undefined;
  const cancel = form.refusal && html`<a href="${site.hrefs.feed(site.here)}">Cancel</a>`;
  return postForm(site, '/shelves', form, [
    book && hidden({ book }),
    shelfFields(form, canShare, !book),
    submit('Make the shelf', cancel),
  ]);
}

function noShelves(mayChange: boolean): Html {
  return emptyState(
    'No shelves yet',
    mayChange
      ? 'Make one below or on a book’s page, or tap Follow on an author, series, subject or search.'
      : 'This address can only read. Sign in with your password to make one.',
  );
}
