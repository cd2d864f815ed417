import type { Ancestor } from '../../catalog/catalog.js';
import type { Hrefs } from '../../proxy/links/hrefs.js';
import { type Html, html, joined } from '../html.js';
import { splitText } from '../wording.js';

const LONGEST_NAME = 40;

/** The way from the home page to this one, whose last link is the way up. */
export function trail(hrefs: Hrefs, ancestors: readonly Ancestor[] = []): Html {
  const steps = [{ title: 'Library', href: hrefs.feed('') }, ...ancestors];
  const links = steps.map(({ title, href }, at) => {
    const up = at === steps.length - 1 && html` rel="up"`;
    return html`<a href="${href}"${up} dir="auto">${splitText(title, LONGEST_NAME).lead}</a>`;
  });
  return html`<nav class="trail" aria-label="Path">${joined(links, ' › ')}&nbsp;›</nav>`;
}
