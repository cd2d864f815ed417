import { MINUTE } from '../../base/clock.js';
import type { Shelf } from '../../shelves/shelf.js';
import { DEVICE_FORMATS, type Device, type DeviceKind } from '../../users/device.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { addressPanel, type Connection } from '../parts/address.js';
import { mailSteps } from '../parts/delivery.js';
import {
  browserSteps,
  koboSteps,
  koreaderSteps,
  progressSyncSteps,
  steps,
} from '../parts/device-steps.js';
import {
  type Choice,
  choiceField,
  type Form,
  postButton,
  postForm,
  selectField,
  submit,
  textField,
} from '../parts/form.js';
import { notice } from '../parts/notice.js';
import { dangerZone } from '../parts/settings-page.js';
import { timeSpan } from '../wording.js';

export interface SeenDevice extends Device {
  readonly lastSeen?: number;
}

export interface DeviceView extends Connection {
  readonly device: SeenDevice;
  /** All that its reader may choose from. */
  readonly shelves: readonly Shelf[];
  readonly now: number;
  readonly isSaved: boolean;
  /** The address that books are mailed from. Absent while mail is off. */
  readonly sender?: string;
}

export const KINDS: Readonly<
  Record<DeviceKind, { readonly name: string; readonly label: string }>
> = {
  koreader: { name: 'KOReader', label: 'KOReader, on any e-reader or phone' },
  kobo: { name: 'Kobo', label: 'A Kobo, as it came' },
  kindle: { name: 'Kindle', label: 'A Kindle, as it came' },
  other: { name: 'Reading app', label: 'Another app that reads OPDS' },
};

const PRIVATE = 'It logs in as you, so keep it private.';

export function addressesOf(
  root: string,
  { token }: Device,
): Record<'opds' | 'kobo' | 'web', string> {
  return {
    opds: `${root}/k/${token}/opds`,
    kobo: `${root}/kobo/${token}`,
    web: `${root}/k/${token}`,
  };
}

export function lastSeenText({ lastSeen }: SeenDevice, now: number): string {
  if (lastSeen === undefined) return 'Not seen yet';
  return now - lastSeen < 5 * MINUTE
    ? 'Seen just now'
    : `Last seen ${timeSpan(now - lastSeen)} ago`;
}

export function devicePage(site: Site, form: Form, view: DeviceView): Html {
  const { device, now, isSaved } = view;
  const path = `/devices/${device.id}`;
  const formats: Choice[] = [
    ['', 'Whichever suits it'],
    ...DEVICE_FORMATS.map((format): Choice => [format, format.toUpperCase()]),
  ];
  const fields = [
    textField(form, { name: 'name', label: 'Name', required: true }),
    selectField(form, { name: 'format', label: 'Format to offer first' }, formats),
    (device.email || device.kind === 'kindle' || device.kind === 'other') &&
      textField(form, {
        name: 'email',
        label: 'Its e-mail address',
        type: 'address',
        hint: 'Books that you send go only there.',
      }),
    shelvesField(form, view),
    submit('Save'),
  ];
  const settings = html`<section class="section"><h2>Settings</h2>${postForm(site, path, form, fields)}</section>`;
  return layout(
    site,
    { title: device.name, section: '/connect' },
    html`<div class="heading">
      <p class="trail"><a href="${site.hrefs.feed('/connect')}">Connect</a></p>
      <h1 dir="auto">${device.name}</h1>
      <p class="muted">${lastSeenText(device, now)}${device.email && html` · <a href="${site.hrefs.feed(`${path}/sent`)}">What was sent to it</a>`}</p>
      ${isSaved && notice('tick', 'Saved.')}
    </div>
    ${form.refusal ? [settings, guide(site, view)] : [guide(site, view), settings]}
    ${dangerZone(
      'Revoke this device',
      'Its address stops working at once. The books that it has stay on it.',
      postButton(site, `${path}/revoke`, html`Revoke <bdi>${device.name}</bdi>`),
    )}`,
  );
}

function shelvesField(form: Form, { device, shelves }: DeviceView): Content {
  const { kind } = device;
  if (
    shelves.length === 0 ||
    !(kind === 'kobo' || kind === 'kindle' || device.email || device.shelves)
  )
    return false;
  const hint =
    kind === 'kobo'
      ? 'With none ticked, it gets all your shelves, and the books that you want or are reading. The books of a shelf that you leave out are taken off the Kobo.'
      : 'Each book that joins one of these from now on is e-mailed to it once.';
  const choices = shelves.map(({ id, name }): Choice => [id, html`<bdi>${name}</bdi>`]);
  return choiceField(
    form,
    { name: 'shelves', label: 'Shelves that it gets', hint },
    'checkbox',
    choices,
  );
}

function guide(site: Site, view: DeviceView): Content {
  const { visitor } = site;
  const { root, device } = view;
  const { opds, kobo, web } = addressesOf(root, device);
  const noLogin = 'Leave the username and password empty.';
  const page = (label: string, url: string, ...sections: Content[]): Content => [
    addressPanel(label, url, view, PRIVATE),
    html`<div class="halves">${sections}</div>`,
  ];
  switch (device.kind) {
    case 'kobo':
      return page('Sync address', kobo, koboSteps(kobo), browserSteps(web));
    case 'kindle':
      return page('Address for its browser', web, browserSteps(web), mailSteps(site, view.sender));
    case 'other':
      return page(
        'Catalog address',
        opds,
        steps('In the app', ['Add an OPDS catalog.', `Type or scan the address above. ${noLogin}`]),
      );
    default:
      return page(
        'Catalog address',
        opds,
        koreaderSteps(noLogin),
        progressSyncSteps(
          root,
          visitor.viewer.name,
          html`the password <code>${device.token}</code>`,
        ),
      );
  }
}
