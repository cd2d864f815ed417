import { type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';

type Explanation = readonly [heading: string, advice: string];

const SOURCE_FAILED: Explanation = ['The source did not deliver', 'Try again in a moment.'];

const EXPLANATIONS: Readonly<Record<number, Explanation>> = {
  401: [
    'This address is wrong, or was revoked',
    'Check it letter by letter, or sign in and add the device again under Connect.',
  ],
  403: ['That is not allowed', ''],
  404: ['Not in this library', 'The link may be old or mistyped. A search may still find it.'],
  429: ['Wait a minute', ''],
  500: ['Something broke', ''],
  502: SOURCE_FAILED,
  503: ['Not ready', 'Try again in a moment.'],
  504: SOURCE_FAILED,
};

/** `back` is the href of the page that led here. */
export function errorPage(site: Site, status: number, message: string, back?: string): Html {
  const { hrefs } = site;
  const [heading, advice] = EXPLANATIONS[status] ?? ['That did not work', ''];
  const toStatus = html`<a class="button" href="${hrefs.feed('/status')}">See the status</a>`;
  return layout(
    site,
    { title: heading },
    html`<div class="empty failure">
      <p class="label">Error ${status}</p>
      <h1>${heading}</h1>
      <p class="message" dir="auto">${message}</p>
      <p>${advice}</p>
      <p>${back && html`<a class="button primary" href="${back}">Go back</a>`}
        <a class="button${!back && ' primary'}" href="${hrefs.feed('')}">Go to the library</a>
        ${status > 500 && site.isOwner && toStatus}</p>
    </div>`,
  );
}
