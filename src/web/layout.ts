import type { ReaderApp } from '../catalog/catalog.js';
import { findLink, Rel } from '../opds/links.js';
import type { Feed } from '../opds/model.js';
import { createHrefs, type Hrefs } from '../proxy/links/hrefs.js';
import { may, type Right, type Visitor } from '../users/visitor.js';
import { FAVICON, STYLESHEET } from './assets.js';
import { type Content, type Html, html } from './html.js';
import { icon } from './parts/icon.js';

/** The server as one visitor sees it. */
export interface Site {
  readonly title: string;
  readonly hrefs: Hrefs;
  /** The path and query of this page, to which its forms lead back. */
  readonly here: string;
  readonly visitor: Visitor;
  /** Only the owner has a status page. */
  readonly isOwner: boolean;
  readonly reader?: ReaderApp;
}

export interface Frame {
  /** The site's own by default. */
  readonly title?: string;
  /** The path of the menu item that is this page. */
  readonly section?: string;
  /** The feed that the page shows, whose twins it points to. */
  readonly feed?: Feed;
  /** What the header has in place of the box that searches everywhere. */
  readonly search?: Content;
  /** Leaves out the menu and the search, for a step that has one way on. */
  readonly isBare?: boolean;
}

export interface SearchBox {
  readonly action: string;
  readonly label?: string;
  readonly query?: string;
  /** Further parameters of the search, such as the filters of this page. */
  readonly kept?: readonly { readonly parameter: string; readonly value: string }[];
}

/** Each with the right that it takes, if any. */
const MENU: readonly (readonly [path: string, label: string, right?: Right])[] = [
  ['', 'Library'],
  ['/shelves', 'Shelves'],
  ['/wanted', 'Wanted'],
  ['/connect', 'Connect'],
  ['/sources', 'Settings', 'settings'],
];

export function layout(site: Site, frame: Frame, content: Content): Html {
  const { hrefs, visitor } = site;
  const { title, section, feed, search = searchBox({ action: hrefs.feed('/search') }) } = frame;
  const menu = MENU.filter(([, , right]) => !right || may(visitor, right));
  // With the settings, the status is one of their tabs.
  if (site.isOwner && !may(visitor, 'settings')) menu.push(['/status', 'Status']);
  // These would only lead a guest back to the form.
  const isInside = visitor.by !== 'nothing' && !frame.isBare;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="robots" content="noindex, nofollow">
<title>${title && `${title} · `}${site.title}</title>
<link rel="stylesheet" href="${hrefs.feed(STYLESHEET.path)}">
<link rel="icon" type="${FAVICON.type}" href="${hrefs.feed(FAVICON.path)}">
${twinLinks(site, feed)}
</head>
<body>
<a class="skip" href="#content">Skip to the content</a>
<header class="masthead"><div class="page">
  ${visitorLine(site)}
  <a class="brand" href="${hrefs.feed('')}">${icon('books')}<bdi>${site.title}</bdi></a>
  ${isInside && [menuOf(site, 'Site', menu, section), search]}
</div></header>
<main class="page" id="content">${content}</main>
<footer class="colophon"><div class="page">
  ${isInside ? html`These books are also an OPDS catalog. <a href="${hrefs.feed('/connect')}">Add it to your reader</a>` : 'opds-aggregator'}
</div></footer>
</body>
</html>
`;
}

export function menuOf(
  { hrefs }: Site,
  label: string,
  items: readonly (readonly [path: string, label: string, ...rest: unknown[]])[],
  current?: string,
): Html {
  const links = items.map(
    ([path, name]) =>
      html`<li><a href="${hrefs.feed(path)}"${path === current && html` aria-current="page"`}>${name}</a></li>`,
  );
  return html`<nav class="menu" aria-label="${label}"><ul>${links}</ul></nav>`;
}

function visitorLine({ hrefs, visitor }: Site): Content {
  const { viewer, by, device, hasSession } = visitor;
  if (by === 'open' || by === 'nothing') return undefined;
  const name = html`<bdi>${viewer.name}</bdi>${device && html`, on <bdi>${device.name}</bdi>`}`;
  const signOut = html`<form class="tap" method="post" action="${hrefs.feed('/logout')}">
    <button class="button">Sign out</button></form>`;
  return html`<div class="visitor">
    ${may(visitor, 'account') ? html`<a href="${hrefs.feed('/account')}">${name}</a>` : name}
    ${hasSession && signOut}
  </div>`;
}

export function searchBox({ action, label = 'Search all books', query, kept }: SearchBox): Html {
  const hidden = kept?.map(
    ({ parameter, value }) => html`<input type="hidden" name="${parameter}" value="${value}">`,
  );
  return html`<form class="search" role="search" aria-label="${label}" action="${action}">
    <input type="search" name="q" value="${query}" dir="auto" maxlength="1000"
      placeholder="${label}" aria-label="${label}">
    ${hidden}<button>Search</button>
  </form>`;
}

function twinLinks({ title, hrefs }: Site, feed: Feed | undefined): Html[] {
  const below = feed && findLink(feed, Rel.self)?.href.slice(hrefs.base.length);
  const path = below?.replace(/^\/$/, '') ?? '';
  return (['atom', 'opds2'] as const).map((format) => {
    const twin = createHrefs(hrefs.base, format);
    return html`<link rel="alternate" type="${twin.feedType('atom')}" href="${twin.feed(path)}"
      title="${feed?.title ?? title}">`;
  });
}
