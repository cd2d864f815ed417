import type { Shelf } from '../../shelves/shelf.js';
import { type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { section } from '../parts/entries.js';
import { type Form, postButton, postForm, submit } from '../parts/form.js';
import { dangerZone } from '../parts/settings-page.js';
import { trail } from '../parts/trail.js';
import { shelfFields } from './shelves-page.js';

export interface ShelfSettingsView {
  readonly shelf: Shelf;
  /** Of its feed, with the origin. */
  readonly address: string;
  /** The address holds no token. */
  readonly needsLogin: boolean;
  readonly mayChange: boolean;
  readonly canShare: boolean;
  /** Books were put on it by hand. */
  readonly hasBooks: boolean;
}

export function shelfSettingsPage(site: Site, view: ShelfSettingsView, refused?: Form): Html {
  const { shelf, address, mayChange, canShare, hasBooks } = view;
  const path = `/shelves/${shelf.id}`;
  const form = refused ?? { values: { ...shelf } };
  const ancestors = [
    { title: 'Shelves', href: site.hrefs.feed('/shelves') },
    { title: shelf.name, href: site.hrefs.feed(path) },
  ];
  const edit = html`${postForm(site, path, form, [shelfFields(form, canShare, !hasBooks), submit('Save')])}
    ${dangerZone(
      'Delete this shelf',
      'This can’t be undone. Its books stay with their sources.',
      postButton(site, `${path}/delete`, html`Delete <bdi>${shelf.name}</bdi>`),
    )}`;
  const sync = html`<p>In KOReader, add this address as an OPDS catalog${view.needsLogin && ' with your name and password'}, and
    tick “Sync catalog”. Each sync then fetches the books that have joined the shelf since the last.</p>
    <p class="feed-address"><code>${address}</code></p>`;
  return layout(
    site,
    { title: shelf.name, section: '/shelves' },
    html`<div class="heading">${trail(site.hrefs, ancestors)}<h1><bdi>${shelf.name}</bdi></h1></div>
    ${section({ title: 'Sync it to an e-reader' }, sync)}
    ${mayChange && section({ title: 'Edit' }, edit)}`,
  );
}
