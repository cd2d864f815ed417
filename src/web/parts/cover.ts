import { fingerprint } from '../../base/hash.js';
import { findLink, isImage, Rel } from '../../opds/links.js';
import type { Entry } from '../../opds/model.js';
import { type Html, html } from '../html.js';
import { CLOTHS } from '../style/theme.js';
import { splitText } from '../wording.js';

const LONGEST_TITLE = 48;

/**
 * A cloth binding shows while the picture loads, if it fails, or if there is none. The picture is
 * shown whole, and a flat grey copy of it hides the binding where its shape leaves room.
 */
export function cover(entry: Entry, preferred: string = Rel.thumbnail): Html {
  const image = findLink(entry, preferred) ?? entry.links.find(isImage);
  const cloth = fingerprint(entry.series?.name ?? entry.title) % CLOTHS.length;
  return html`<span class="cover cloth-${cloth}" aria-hidden="true">
    <span class="binding">
      <b dir="auto">${splitText(entry.title, LONGEST_TITLE).lead}</b>
      <i dir="auto">${entry.authors?.[0]?.name}</i>
    </span>
    ${image && html`<img src="${image.href}" alt="" loading="lazy"><img class="mount" src="${image.href}" alt="" loading="lazy">`}
  </span>`;
}
