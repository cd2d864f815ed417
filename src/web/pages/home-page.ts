import { plural } from '../../base/plural.js';
import type { Overview, SourceOverview } from '../../catalog/status/overview.js';
import { folderLink } from '../../opds/links.js';
import type { Feed } from '../../opds/model.js';
import { may } from '../../users/visitor.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site, searchBox } from '../layout.js';
import {
  coverGrid,
  folderTile,
  inGroups,
  reasonOf,
  section,
  type Tile,
  tiles,
} from '../parts/entries.js';
import { emptyState } from '../parts/notice.js';
import { sourcesDown } from '../parts/outage.js';
import { isBusy, stateBadge } from '../parts/source-state.js';

export function homePage(site: Site, feed: Feed, status: Overview): Html {
  const { hrefs } = site;
  const groups = inGroups(feed.entries);
  const inHand = groups.find(({ group }) => group?.href === hrefs.feed('/reading'));
  const [newest, ...samples] = groups.flatMap(({ group, entries }) =>
    group && group !== inHand?.group ? section(group, coverGrid(entries)) : [],
  );
  const builtIn = feed.entries.filter(
    (entry) => folderLink(entry)?.href.startsWith(hrefs.feed('/source/')) === false,
  );
  const sources = status.sources.map((source) => sourceTile(site, source));
  const down = status.sources.flatMap(({ name, reachable }) => (reachable ? [] : name));
  const extent = `${plural(status.books, 'book')} from ${plural(sources.length, 'source')}`;
  return layout(
    site,
    { section: '', feed, search: false },
    html`<div class="hero">
      <h1>What will you read next?</h1>
      ${searchBox({ action: hrefs.feed('/search'), label: 'Title, author or ISBN' })}
      ${status.books > 0 && html`<p class="muted">${extent}</p>`}
    </div>
    ${sourcesDown(hrefs, down)}
    <div class="samples">
      ${inHand?.group && section(inHand.group, coverGrid(inHand.entries, reasonOf))}
      ${status.books === 0 ? whyEmpty(site, status) : newest}
      ${builtIn.length > 0 && section({ title: 'Browse' }, tiles(builtIn.map(folderTile)))}
      ${samples}
      ${sources.length > 0 && section({ title: 'Sources' }, tiles(sources))}
    </div>`,
  );
}

function sourceTile({ hrefs }: Site, source: SourceOverview): Tile {
  const books = source.books > 0 ? plural(source.books, 'book') : 'Browse this catalog';
  return {
    title: source.name,
    href: hrefs.feed(`/source/${source.slug}/`),
    note: html`${books} ${(source.state !== 'ok' || !source.reachable) && stateBadge(source)}`,
  };
}

function whyEmpty({ hrefs, isOwner, visitor }: Site, { ready, sources }: Overview): Content {
  if (sources.length === 0 && may(visitor, 'settings')) {
    const add = html`<a href="${hrefs.feed('/add-source')}">Add a source</a>`;
    return emptyState('No books yet', html`${add}, such as your Calibre or a folder.`);
  }
  const isLoading = !ready || sources.some(isBusy);
  if (!isOwner) {
    return isLoading
      ? emptyState('The books are on their way', 'Look again in a little while.')
      : emptyState('No books yet', 'You can still search and browse the sources.');
  }
  const status = html`<a href="${hrefs.feed('/status')}">status page</a>`;
  if (isLoading) {
    return emptyState('The books are on their way', html`Follow the progress on the ${status}.`);
  }
  const advice = sources.some(({ state }) => state === 'error')
    ? html`A source could not be read. The ${status} says why, and what to do.`
    : html`You can still search and browse the sources. The ${status} says why none is indexed.`;
  return emptyState('No books yet', advice);
}
