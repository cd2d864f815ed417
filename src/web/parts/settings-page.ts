import { type Content, type Html, html } from '../html.js';
import { layout, menuOf, type Site } from '../layout.js';

const TABS = [
  ['/sources', 'Sources'],
  ['/status', 'Status'],
  ['/people', 'People'],
  ['/corrections', 'Corrections'],
  ['/delivery', 'Mail'],
] as const;

/** The frame of the owner's pages. */
export function settingsPage(
  site: Site,
  { title, tab }: { readonly title: string; readonly tab: (typeof TABS)[number][0] },
  content: Content,
): Html {
  return layout(
    site,
    { title, section: '/sources', search: false },
    html`<div class="tabs">${menuOf(site, 'Settings', TABS, tab)}</div>${content}`,
  );
}

/** Folded away, so that it takes two taps. */
export function dangerZone(label: string, consequence: Content, button: Html): Html {
  return html`<details class="section danger"><summary>${label}</summary><p>${consequence}</p>${button}</details>`;
}
