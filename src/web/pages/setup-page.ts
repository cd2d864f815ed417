import { type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { type Form, hidden, postForm, submit, textField } from '../parts/form.js';
import { USERNAME } from './sign-in-page.js';

export interface SetupView {
  /** The owner exists, and has forgotten their password. */
  readonly isReset: boolean;
  /** The code came in the address, and is right. */
  readonly hasCode: boolean;
}

export function setupPage(site: Site, form: Form, { isReset, hasCode }: SetupView): Html {
  const title = isReset ? 'Choose a new password' : 'Set up your library';
  const printer = isReset
    ? html`<code>opds-aggregator reset-owner</code> prints it`
    : 'The server prints it when it starts';
  const fields = [
    hasCode
      ? hidden({ code: String(form.values.code) })
      : textField(form, {
          name: 'code',
          label: 'Code',
          type: 'address',
          required: true,
          hint: html`${printer}, at the end of an address.`,
        }),
    textField(form, { ...USERNAME, label: 'Your name' }),
    textField(form, {
      name: 'password',
      label: 'Password',
      type: 'password',
      autocomplete: 'new-password',
      required: true,
      hint: 'At least 8 characters.',
    }),
    submit(isReset ? 'Save and sign in' : 'Continue'),
  ];
  const lead = isReset
    ? 'This signs the owner out everywhere. Devices go on working.'
    : 'You become its owner. From then on, only you and the people you add can get in.';
  return layout(
    site,
    { title, isBare: true },
    html`<div class="narrow">
      <div class="heading">${!isReset && stepLabel(1)}<h1>${title}</h1><p class="muted">${lead}</p></div>
      ${postForm(site, '/setup', form, fields)}
    </div>`,
  );
}

export function stepLabel(step: 1 | 2 | 3): Html {
  return html`<p class="label">Step ${step} of 3</p>`;
}
