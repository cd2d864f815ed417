import type { Device } from '../../users/device.js';
import { may } from '../../users/visitor.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { addressPanel, type Connection } from '../parts/address.js';
import { koreaderSteps, progressSyncSteps } from '../parts/device-steps.js';
import { choiceField, type Form, postForm, submit, textField } from '../parts/form.js';
import { isFirstRun } from './add-source-page.js';
import { KINDS, lastSeenText, type SeenDevice } from './device-page.js';
import { stepLabel } from './setup-page.js';

export interface ConnectView extends Connection {
  readonly devices: readonly SeenDevice[];
  /** The sync sends an MD5, which only a password in the config file can be checked against. */
  readonly syncsByPassword: boolean;
  readonly now: number;
  /** What the step before has done. */
  readonly added?: Content;
}

export function connectPage(site: Site, form: Form, view: ConnectView): Html {
  const content = may(site.visitor, 'account')
    ? ownDevices(site, form, view)
    : oneAddress(site, view);
  return layout(site, { title: 'Connect', section: '/connect' }, [
    content,
    otherPrograms(site, view),
  ]);
}

function ownDevices(site: Site, form: Form, { devices, now, added }: ConnectView): Html {
  const kinds = Object.entries(KINDS).map(([kind, { label }]) => [kind, label] as const);
  const fields = [
    choiceField(form, { name: 'kind', label: 'What is it?' }, 'radio', kinds),
    textField(form, {
      name: 'name',
      label: 'Name',
      hint: 'To tell it from your others. It may stay empty.',
    }),
    submit('Add it and show the steps'),
  ];
  const row = ({ id, name }: Device, seen: string): Html =>
    html`<li><a class="action button" href="${site.hrefs.feed(`/devices/${id}`)}">Open<span class="unseen"> ${name}</span></a>
      <h3 dir="auto">${name}</h3><p class="hint">${seen}</p></li>`;
  const list = html`<section class="section half"><h2>Your devices</h2>
    <ul class="items">${devices.map((device) => row(device, lastSeenText(device, now)))}</ul></section>`;
  const crawl =
    added &&
    html`<p>Its books are being read. <a href="${site.hrefs.feed('/status')}">See the progress</a></p>`;
  return html`${added}${crawl}<div class="heading">
      ${isFirstRun(site.here) && stepLabel(3)}
      <h1>Connect your reader</h1>
      <p class="muted">Each device gets an address of its own, which needs no password and can be revoked alone.</p>
    </div>
    <div class="halves">${devices.length > 0 && list}
      <section class="section half"><h2>Add a device</h2>${postForm(site, '/devices', form, fields)}</section>
    </div>`;
}

/** For those who have no devices to manage: a token's holder, or anyone where there is no login. */
function oneAddress({ hrefs, visitor }: Site, view: ConnectView): Html {
  const { root, ownRoot } = view;
  const login = `Leave the username and password empty${ownRoot !== root ? ': the address has your token, so keep it private.' : '.'}`;
  const needsOwner = html`<section class="section half"><h2>With a login</h2>
    <p>The sync is off, for KOReader and for a Kobo, and so is e-mail to a Kindle. To turn them on,
      <a href="${hrefs.feed('/setup')}">make an owner</a> or set <code>server.auth</code>.</p></section>`;
  return html`<div class="heading">
      <h1>Connect your reader</h1>
      <p class="muted">One address for every source, in any app that reads OPDS.</p>
    </div>
    ${addressPanel('Catalog address', `${ownRoot}/opds`, view, 'Type it into your reader, or scan the code with a phone or tablet.')}
    <div class="halves">${koreaderSteps(login)}
      ${visitor.by === 'open' ? needsOwner : progressSyncSteps(root, visitor.viewer.name, 'the token in the address above')}
    </div>
    <p class="section">These pages also work in the browser of a Kobo or Kindle: <code>${ownRoot}/</code></p>`;
}

function otherPrograms({ visitor }: Site, { root, ownRoot, syncsByPassword }: ConnectView): Html {
  const sync = html`<dt>KOReader’s progress sync</dt>
    <dd>Set the server to <code>${root}/kosync</code>, and log in as <bdi>${visitor.viewer.name}</bdi> with your password.</dd>`;
  const withPassword = html`<dt>Any OPDS app, with your name and password</dt><dd><code>${root}/opds</code></dd>`;
  return html`<details class="section danger"><summary>Other programs</summary><dl class="ways">
    ${visitor.by === 'password' && [withPassword, syncsByPassword && sync]}
    <dt>Apps that prefer OPDS 2.0</dt><dd><code>${ownRoot}/opds/v2</code></dd>
    <dt>Prowlarr, Readarr, LazyLibrarian, Bindery</dt>
    <dd>Add <code>${root}/torznab</code> as a generic Torznab indexer (in Bindery, with <code>/api</code> after it).
      The API key is ${visitor.by === 'open' ? 'any word' : 'the token of a device'}, and the category 7020.</dd>
  </dl></details>`;
}
