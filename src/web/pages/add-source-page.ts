import { basename } from 'node:path';
import { plural } from '../../base/plural.js';
import type { FolderListing } from '../../settings/folder-roots.js';
import { type Content, type Html, html } from '../html.js';
import type { Site } from '../layout.js';
import { type Form, postButton, postForm, submit } from '../parts/form.js';
import { notice } from '../parts/notice.js';
import { settingsPage } from '../parts/settings-page.js';
import { sourceFields } from '../parts/source-form.js';
import { stepLabel } from './setup-page.js';

const PUBLIC_CATALOGS = [
  { name: 'Project Gutenberg', url: 'https://www.gutenberg.org/ebooks/search.opds/' },
  { name: 'Internet Archive', url: 'https://archive.org/services/opds' },
  { name: 'Open Library', url: 'https://openlibrary.org/opds' },
];

/** The first run goes from page to page with this parameter. */
export function isFirstRun(path: string): boolean {
  return /[?&]first=true/.test(path);
}

export function addSourcePage(site: Site, form: Form): Html {
  const first = firstRunOf(site);
  const ready = [
    postButton(site, '/add-source/demo', 'Demo books'),
    PUBLIC_CATALOGS.map((catalog) => postButton(site, '/add-source', catalog.name, catalog)),
  ];
  return settingsPage(
    site,
    { title: 'Add a source', tab: '/sources' },
    html`<div class="heading">${first && stepLabel(2)}<h1>Add a source</h1></div>
    <div class="halves"><section class="section half">
      <h2>Calibre, Komga, Kavita or another catalog</h2>
      ${postForm(site, '/add-source', form, [sourceFields(form, { isNew: true, isFolder: false }), submit('Try it and add it')])}
    </section>
    <section class="section half">
      <h2>A folder</h2>
      <p>Book files, or a Calibre library, on this server’s disk.</p>
      <p class="buttons"><a class="button" href="${site.hrefs.feed('/add-source/folder', { first })}">Pick a folder</a></p>
      <div class="section"><h2>With one tap</h2>${ready}</div>
      ${first && html`<p class="section"><a href="${site.hrefs.feed('/connect', { first })}">Skip this step</a></p>`}
    </section></div>`,
  );
}

export function addFolderPage(site: Site, form: Form, listing: FolderListing): Html {
  const first = firstRunOf(site);
  const { path, parent, folders, leftOut } = listing;
  const link = (to: string | undefined, label: Content): Html =>
    html`<li><a href="${site.hrefs.feed('/add-source/folder', { path: to, first })}" dir="auto">${label}</a></li>`;
  const none = html`There is no folder to start from. Mount your books at <code>/books</code>, or set <code>server.folder_roots</code>.`;
  return settingsPage(
    site,
    { title: 'Pick a folder', tab: '/sources' },
    html`<div class="heading">${first && stepLabel(2)}<h1>Pick a folder</h1>
      <p class="muted">All books in it and below it are read. Nothing in it is ever changed.</p></div>
    <div class="halves"><section class="section half">
      <h2 dir="auto">${path ? `In ${basename(path) || path}` : 'Start from'}</h2>
      <ul class="picker">
        ${path && link(parent, '‹ Up')}${folders.map((folder) => link(folder, path ? `${basename(folder)}/` : folder))}
      </ul>
      ${leftOut > 0 && notice('info', `Type its path if it is among the ${plural(leftOut, 'other folder')}.`)}
      ${!path && folders.length === 0 && notice('warning', none)}
    </section>
    <section class="section half">
      <h2>Add this folder</h2>
      ${postForm(site, '/add-source', form, [
        sourceFields(form, { isNew: true, isFolder: true }),
        submit(
          'Add the folder',
          html`<a class="button" href="${site.hrefs.feed('/add-source', { first })}">Back</a>`,
        ),
      ])}
    </section></div>`,
  );
}

function firstRunOf({ here }: Site): string | undefined {
  return isFirstRun(here) ? 'true' : undefined;
}
