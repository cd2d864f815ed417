import { isWholeFile, Rel } from '../../opds/links.js';
import type { Entry, Link } from '../../opds/model.js';
import type { Hrefs } from '../../proxy/links/hrefs.js';
import { type Content, html } from '../html.js';
import { notice } from './notice.js';

const LIST = new Intl.ListFormat('en');

const isUnavailable = ({ availability }: Link): boolean => availability?.state === 'unavailable';

/** For the home page. */
export function sourcesDown(hrefs: Hrefs, names: readonly string[]): Content {
  if (names.length === 0) return undefined;
  const href = hrefs.feed('/all', { available: 'now' });
  return notice(
    'warning',
    html`${areDown(names)} <a href="${href}">See what can be downloaded now</a>.`,
  );
}

/** For a book's page. */
export function bookOutage(book: Entry): Content {
  const down = book.links.filter((link) => link.rel === Rel.via && isUnavailable(link));
  if (down.length === 0) return undefined;
  const lead = areDown(down.map(({ title = '' }) => title));
  const files = book.links.filter(isWholeFile);
  if (files.length === 0) return notice('warning', lead);
  if (!files.some(isUnavailable))
    return notice('info', html`${lead} You can still download this book.`);
  const what = files.every(isUnavailable) ? 'This book' : 'Some formats';
  return notice('warning', html`${lead} ${what} can’t be downloaded right now.`);
}

/** For a book in a grid of covers, which has no buttons to say so. */
export function unavailableMark({ links }: Entry): Content {
  const isAway = links.some(isUnavailable) && links.filter(isWholeFile).every(isUnavailable);
  return isAway && html`<span class="reason">Not available now</span>`;
}

function areDown(names: readonly string[]): Content {
  return html`<b><bdi>${LIST.format(names)}</bdi> ${names.length > 1 ? 'are' : 'is'} down.</b>`;
}
