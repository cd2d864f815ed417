import { wholeFormat } from '../../catalog/files/copies.js';
import { BROWSER_FORMATS } from '../../catalog/files/device-formats.js';
import type { Entry } from '../../opds/model.js';
import type { Device } from '../../users/device.js';
import { may } from '../../users/visitor.js';
import { type Content, html } from '../html.js';
import type { Site } from '../layout.js';
import { steps } from './device-steps.js';
import { postButton } from './form.js';
import { notice } from './notice.js';

export function sendButtons(site: Site, mailboxes: readonly Device[], book: string): Content {
  if (mailboxes.length === 0 || !may(site.visitor, 'account')) return undefined;
  return html`<div>${mailboxes.map(({ id, name }) =>
    postButton(site, `/devices/${id}/send`, html`Send to <bdi>${name}</bdi>`, { book }),
  )}</div>`;
}

/** Warns a Kindle's browser before it fails on every file of a book. */
export function unopenable({ reader }: Site, { links }: Entry): Content {
  const formats = links.flatMap((link) => wholeFormat(link)?.name ?? []);
  if (reader !== 'Kindle' || formats.length === 0) return undefined;
  if (formats.some((name) => BROWSER_FORMATS.Kindle?.includes(name))) return undefined;
  return notice(
    'warning',
    'A Kindle’s browser can’t open these files. Send the book by e-mail from your phone, or ask the owner to turn on conversion.',
  );
}

/** `sender` is absent while mail is off. */
export function mailSteps({ hrefs, visitor }: Site, sender: string | undefined): Content {
  const turnOn = may(visitor, 'settings')
    ? html`<a href="${hrefs.feed('/delivery')}">Set a mail server</a> first.`
    : 'Ask the owner to set a mail server first.';
  return steps('By e-mail', [
    sender ? approvalAdvice(sender) : turnOn,
    'Save the Kindle’s e-mail address below.',
    html`Tap <b>Send</b> on a book’s page, or tick shelves below.`,
  ]);
}

/** What a reader has to do before Amazon takes our mail. */
export function approvalAdvice(sender: string): Content {
  return html`At Amazon, under <b>Manage Your Content and Devices</b>, <b>Preferences</b>,
    <b>Personal Document Settings</b>, approve the sender <code>${sender}</code>. The Kindle’s address is there too.`;
}
