import type { Catalog } from '../../catalog/catalog.js';
import type { Shelf, ShelfSettings, Status } from '../../shelves/shelf.js';
import { may } from '../../users/visitor.js';
import { type Content, type Html, html } from '../html.js';
import type { Site } from '../layout.js';
import { splitText } from '../wording.js';
import { hidden, postButton } from './form.js';
import { notice } from './notice.js';

type Reader = Pick<Catalog, 'shelves' | 'statuses'>;

const STATUS_LABELS: readonly (readonly [Status, string])[] = [
  ['want', 'Want'],
  ['reading', 'Reading'],
  ['read', 'Read'],
];
/** More of them would push the description off an e-reader's screen. */
const SHELVES_IN_SIGHT = 8;
const LONGEST_NAME = 99;

/** One tap sets a book's status or shelves it, and a second one takes that back. */
export function shelfControls(site: Site, { shelves, statuses }: Reader, book: string): Content {
  if (!may(site.visitor, 'shelves')) return undefined;
  const current = statuses.of(book).status;
  const statusButtons = STATUS_LABELS.map(([status, label]) =>
    toggle(site, `/book/${book}/status`, label, status === current, {
      status: status === current ? 'none' : status,
    }),
  );
  const isOn = (shelf: Shelf): boolean => shelves.has(shelf, book);
  const button = (shelf: Shelf): Html => {
    const path = `/shelves/${shelf.id}/books/${book}${isOn(shelf) ? '/remove' : ''}`;
    return toggle(site, path, shelf.name, isOn(shelf));
  };
  const handMade = shelves.own.filter(({ query }) => !query);
  const inSight = handMade.filter((shelf, at) => at < SHELVES_IN_SIGHT || isOn(shelf));
  const others = handMade.filter((shelf) => !inSight.includes(shelf));
  return html`<div class="marks">
    <div role="group" aria-label="Status"><span class="label">Status</span>${statusButtons}</div>
    <div role="group" aria-label="Shelves"><span class="label">Shelves</span>${inSight.map(button)}
      <details><summary>${others.length > 0 ? 'Another shelf' : 'New shelf'}</summary>
        ${others.map(button)}${newShelfForm(site, book)}
      </details>
    </div>
  </div>`;
}

/** Makes a shelf of a list's query, or leads to the one that has it. */
export function followButton(
  site: Site,
  { shelves }: Reader,
  { name, query }: Required<Pick<ShelfSettings, 'name' | 'query'>>,
): Content {
  const followed = shelves.own.find((shelf) => shelf.query === query);
  if (followed) {
    const href = site.hrefs.feed(`/shelves/${followed.id}`);
    return html`<a class="action button" href="${href}">✓ Following</a>`;
  }
  if (!may(site.visitor, 'shelves') || !query) return undefined;
  const fields = { name: splitText(name, LONGEST_NAME).lead, query };
  return html`<div class="action">${postButton(site, '/shelves', 'Follow', fields)}</div>`;
}

export function shelfSettingsLink(
  { hrefs, visitor }: Site,
  { shelves }: Reader,
  shelf: Shelf,
): Html {
  const label = shelves.isOwn(shelf) && may(visitor, 'shelves') ? 'Sync or edit' : 'Sync';
  const failure = shelves.failureOf(shelf);
  return html`${failure && notice('warning', `This shelf’s query no longer works. ${failure}`)}
    <a class="action button" href="${hrefs.feed(`/shelves/${shelf.id}/settings`)}">${label}</a>`;
}

/** For a book in Continue reading. */
export function doneButtons(site: Site, book: string): Content {
  if (!may(site.visitor, 'shelves')) return undefined;
  const path = `/book/${book}/status`;
  return html`<div>${postButton(site, path, 'Mark as read', { status: 'read' })}
    ${postButton(site, path, 'Take off this list', { status: 'none' })}</div>`;
}

function toggle(
  site: Site,
  path: string,
  label: string,
  isOn: boolean,
  fields: Readonly<Record<string, string>> = {},
): Html {
  return html`<form class="tap" method="post" action="${site.hrefs.feed(path)}">
    ${hidden({ back: site.here, ...fields })}
    <button class="button" aria-pressed="${String(isOn)}">${isOn && html`<span aria-hidden="true">✓ </span>`}<bdi>${label}</bdi></button>
  </form>`;
}

function newShelfForm(site: Site, book: string): Html {
  return html`<form class="one-line" method="post" action="${site.hrefs.feed('/shelves')}">
    ${hidden({ back: site.here, book })}
    <input name="name" required maxlength="100" dir="auto" autocomplete="off"
      placeholder="Name of a new shelf" aria-label="Name of a new shelf">
    <button class="button">Add</button>
  </form>`;
}
