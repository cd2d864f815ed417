import { plural } from '../../base/plural.js';
import type { Source } from '../../config/config.js';
import { type Content, type Html, html } from '../html.js';
import type { Site } from '../layout.js';
import {
  type Choice,
  choiceField,
  type Form,
  hidden,
  postButton,
  postForm,
  submit,
  textField,
} from '../parts/form.js';
import { notice } from '../parts/notice.js';
import { dangerZone, settingsPage } from '../parts/settings-page.js';
import { figure } from '../wording.js';

export interface Person {
  readonly name: string;
  readonly books: number;
  readonly readOnly: boolean;
}

export interface PersonView {
  /** Absent for someone who is being added. */
  readonly name?: string;
  readonly sources: readonly Source[];
  /** How many books the limits in the form leave, and how many there are. */
  readonly left?: number;
  readonly total: number;
  readonly needsPassword: boolean;
}

export function personPath(name: string): string {
  return `/people/${encodeURIComponent(name)}`;
}

export function peoplePage(site: Site, people: readonly Person[], total: number): Html {
  const { hrefs, visitor } = site;
  const rows = people.map(({ name, books, readOnly }) => {
    const edit = html`<a class="action button" href="${hrefs.feed(personPath(name))}">Edit<span class="unseen"> ${name}</span></a>`;
    return html`<li>${!readOnly && edit}<h2 dir="auto">${name}</h2>
      <p class="hint">Sees ${share(books, total)}${readOnly && ' · Set in the config file, and changed there'}</p></li>`;
  });
  return settingsPage(
    site,
    { title: 'People', tab: '/people' },
    html`<div class="heading">
      <a class="action button primary" href="${hrefs.feed('/add-person')}">Add a person</a>
      <h1>People</h1>
      <p class="muted">Each signs in with their own name, and has their own shelves and devices.</p>
    </div>
    <ul class="items">
      <li><a class="action button" href="${hrefs.feed('/account')}">Your account</a>
        <h2 dir="auto">${visitor.viewer.name}</h2><p class="hint">The owner, who sees everything</p></li>
      ${rows}
    </ul>`,
  );
}

export function personPage(site: Site, form: Form, view: PersonView): Html {
  const { name, needsPassword } = view;
  const path = name === undefined ? '/add-person' : personPath(name);
  const count = html`<button class="button" formnovalidate formaction="${site.hrefs.feed(`${path}/count`)}#left">Count the books</button>`;
  const hint =
    name === undefined
      ? 'At least 8 characters. They can change it later.'
      : 'Leave it empty to keep theirs. A new one signs them out everywhere.';
  const fields = [
    textField(form, { name: 'name', label: 'Name', type: 'address', required: true }),
    limitFields(form, view),
    textField(form, {
      name: 'password',
      label: name === undefined ? 'Password' : 'New password',
      type: 'password',
      autocomplete: 'new-password',
      required: needsPassword,
      hint,
    }),
    submit(name === undefined ? 'Add' : 'Save', count),
  ];
  const title = name ?? 'Add a person';
  return settingsPage(
    site,
    { title, tab: '/people' },
    html`<div class="heading"><h1 dir="auto">${title}</h1></div>
    ${postForm(site, path, form, fields)}
    ${
      name !== undefined &&
      dangerZone(
        'Remove this person',
        'They are signed out, their devices stop working, and their shelves can no longer be reached.',
        postButton(site, `${path}/remove`, html`Remove <bdi>${name}</bdi>`),
      )
    }`,
  );
}

function limitFields(form: Form, { sources, left, total }: PersonView): Content {
  const reach: Choice[] = [
    ['all', 'All sources, later ones too'],
    ['some', 'Only those ticked below'],
  ];
  return [
    hidden({ was: String(form.values.was ?? '') }),
    choiceField(form, { name: 'reach', label: 'May see' }, 'radio', reach),
    sources.length > 0 &&
      choiceField(
        form,
        { name: 'sources', label: 'Sources' },
        'checkbox',
        sources.map(({ slug, name }) => [slug, name]),
      ),
    textField(form, {
      name: 'hide',
      label: 'Hide the books that match',
      type: 'address',
      hint: html`A search, such as <code>subject:horror OR author:"Stephen King"</code>.`,
    }),
    left !== undefined &&
      html`<div id="left">${notice('info', html`These limits leave <b>${share(left, total)}</b>.`)}</div>`,
  ];
}

function share(books: number, total: number): string {
  return books === total && total > 1
    ? `all ${plural(total, 'book')}`
    : `${figure(books)} of ${plural(total, 'book')}`;
}
