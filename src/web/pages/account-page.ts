import { type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { type Form, postForm, submit, textField } from '../parts/form.js';
import { notice } from '../parts/notice.js';

export interface AccountView {
  /** The config file has their password, so it can't be changed here. */
  readonly isInFile: boolean;
  /** Someone who comes by single sign-on may have none. */
  readonly hasPassword: boolean;
  readonly isSaved: boolean;
}

export function accountPage(
  site: Site,
  form: Form,
  { isInFile, hasPassword, isSaved }: AccountView,
): Html {
  const fields = [
    hasPassword &&
      textField(form, {
        name: 'current',
        label: 'Current password',
        type: 'password',
        autocomplete: 'current-password',
        required: true,
      }),
    textField(form, {
      name: 'password',
      label: 'New password',
      type: 'password',
      autocomplete: 'new-password',
      required: true,
      hint: 'At least 8 characters. Your other browsers are signed out, and your devices go on working.',
    }),
    submit('Change password'),
  ];
  return layout(
    site,
    { title: 'Your account' },
    html`<div class="heading">
      <h1 dir="auto">${site.visitor.viewer.name}</h1>
      <p class="muted">Your e-readers are under <a href="${site.hrefs.feed('/connect')}">Connect</a>.</p>
      ${isSaved && notice('tick', 'Your password is changed.')}
    </div>
    <section class="section"><h2>Password</h2>
      ${isInFile ? html`<p>Your password is set in the server’s config file, and is changed there.</p>` : postForm(site, '/account/password', form, fields)}
    </section>`,
  );
}
