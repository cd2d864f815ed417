import { fingerprint } from '../../base/hash.js';
import { findLink, isImage, Rel } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import { type Html, html } from '../html.js';
import { CLOTHS } from '../style/theme.js';
import { splitText } from '../wording.js';

const LONGEST_TITLE = 48;

/** The picture lies over a cloth binding, which shows while it loads, if it fails, or if none is. */
export function cover(entry: Entry, preferred: string = Rel.thumbnail): Html {
  const image = findLink(entry, preferred) ?? entry.links.find(isImage);
  const cloth = fingerprint(entry.series?.name ?? entry.title) % CLOTHS.length;
  return html`<span class="cover cloth-${cloth}" aria-hidden="true">
    <span class="binding">
      <b dir="auto">${splitText(entry.title, LONGEST_TITLE).lead}</b>
      <i dir="auto">${entry.authors?.[0]?.name}</i>
    </span>
    ${image && html`<img src="${image.href}" alt="" loading="lazy">`}
  </span>`;
}
