import { type Content, type Html, html } from '../html.js';
import type { Site } from '../layout.js';
import { checkbox, type Form, postButton, postForm, submit, textField } from '../parts/form.js';
import { notice } from '../parts/notice.js';
import { settingsPage } from '../parts/settings-page.js';

export interface DeliveryView {
  readonly smtp: Form;
  readonly convert: Form;
  readonly isMailOn: boolean;
  readonly inFile: { readonly smtp: boolean; readonly convert: boolean };
  /** What the last tap did, or why it failed. */
  readonly done?: string;
  readonly failure?: string;
}

const IN_FILE = 'This is set in the config file, and is changed there.';

export function deliveryPage(site: Site, view: DeliveryView): Html {
  const { smtp, convert, isMailOn, inFile, done, failure } = view;
  const test = postButton(site, '/delivery/smtp/test', 'Test the connection');
  return settingsPage(
    site,
    { title: 'Mail and conversion', tab: '/delivery' },
    html`<div class="heading"><h1>Mail and conversion</h1>
      ${done && notice('tick', done)}${failure && notice('warning', failure)}</div>
    <div class="halves"><section class="section half"><h2>Mail server</h2>
      <p>With one, readers can send books to a Kindle.</p>
      ${inFile.smtp ? notice('info', IN_FILE) : postForm(site, '/delivery/smtp', smtp, smtpFields(smtp, isMailOn))}
      ${isMailOn && [test, !inFile.smtp && postButton(site, '/delivery/smtp/remove', 'Turn mail off')]}
    </section>
    <section class="section half"><h2>Conversion</h2>
      <p>Calibre’s <code>ebook-convert</code> makes a device’s format where no source has it. Calibre must be installed on this server.</p>
      ${inFile.convert ? notice('info', IN_FILE) : postForm(site, '/delivery/convert', convert, convertFields(convert))}
    </section></div>`,
  );
}

function smtpFields(form: Form, isOn: boolean): Content {
  const kept = isOn && 'Leave it empty to keep the stored one.';
  return [
    textField(form, {
      name: 'url',
      label: 'Server',
      type: 'address',
      required: true,
      hint: 'Such as smtp.example.org:587.',
    }),
    textField(form, { name: 'username', label: 'Username', type: 'address', hint: kept }),
    textField(form, {
      name: 'password',
      label: 'Password',
      type: 'password',
      autocomplete: 'new-password',
      hint: kept,
    }),
    textField(form, {
      name: 'from',
      label: 'Sender',
      type: 'address',
      required: true,
      hint: 'The e-mail address that the books come from.',
    }),
    submit('Save the mail server'),
  ];
}

function convertFields(form: Form): Content {
  return [
    checkbox(form, { name: 'enabled', label: 'Convert books' }),
    textField(form, {
      name: 'command',
      label: 'Command',
      type: 'address',
      hint: 'Its path, if ebook-convert isn’t found by that name.',
    }),
    submit('Save conversion'),
  ];
}
