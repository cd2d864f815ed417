import type { Mail } from '../../delivery/mailer.js';
import type { Job } from '../../store/job.js';
import type { Device } from '../../users/device.js';
import { type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { approvalAdvice } from '../parts/delivery.js';
import { postButton } from '../parts/form.js';
import { emptyState, notice } from '../parts/notice.js';
import { timeSpan } from '../wording.js';

export interface SentView {
  readonly device: Device;
  readonly jobs: readonly Job<Mail>[];
  readonly sender?: string;
  readonly now: number;
}

const SHOWN = 100;

export function sentPage(site: Site, { device, jobs, sender, now }: SentView): Html {
  const { hrefs } = site;
  const path = `/devices/${device.id}`;
  const rows = jobs.slice(0, SHOWN).map(
    (job) => html`<li>
      <h2><a href="${hrefs.feed(`/book/${job.body.book}`)}" dir="auto">${job.body.title}</a></h2>
      <p>${stateOf(job, now)}</p>
      ${job.error && notice('warning', job.error)}
      ${job.state === 'failed' && postButton(site, `${path}/send`, 'Try again', { book: job.body.book })}
    </li>`,
  );
  return layout(
    site,
    { title: `Sent to ${device.name}`, section: '/connect' },
    html`<div class="heading">
      <p class="trail"><a href="${hrefs.feed(path)}" dir="auto">${device.name}</a></p>
      <a class="action button" href="${hrefs.feed(`${path}/sent`)}">Look again</a>
      <h1>Sent by e-mail</h1>
    </div>
    ${jobs.length === 0 && emptyState('Nothing in the last 30 days', 'Each book’s page has a Send button for this device.')}
    <ul class="items">${rows}</ul>
    ${sender && html`<p class="section hint">Sent means that the mail server took it. Amazon may still refuse it, and says so by e-mail, if at all. ${approvalAdvice(sender)}</p>`}`,
  );
}

function stateOf({ state, error, dueAt }: Job, now: number): string {
  if (state === 'done') return `Sent ${timeSpan(now - dueAt)} ago`;
  if (state === 'failed') return 'Not sent';
  return error && dueAt > now
    ? `Not sent yet. The next try is in ${timeSpan(dueAt - now)}.`
    : 'On its way';
}
