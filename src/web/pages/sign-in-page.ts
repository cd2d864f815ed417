import { type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { type Form, postForm, submit, type TextField, textField } from '../parts/form.js';

export const USERNAME: TextField = {
  name: 'username',
  label: 'Name',
  type: 'address',
  autocomplete: 'username',
  required: true,
};

export function signInPage(site: Site, form: Form): Html {
  const fields = [
    textField(form, USERNAME),
    textField(form, {
      name: 'password',
      label: 'Password',
      type: 'password',
      autocomplete: 'current-password',
    }),
    submit('Sign in'),
  ];
  return layout(
    site,
    { title: 'Sign in' },
    html`<div class="narrow">
      <div class="heading"><h1>Sign in</h1><p class="muted">This library is private.</p></div>
      ${postForm(site, '/login', form, fields)}
      <p class="hint section">Forgot your password? The owner can set a new one for you. The owner's
        own is replaced by running <code>opds-aggregator reset-owner</code> on the server.</p>
    </div>`,
  );
}
