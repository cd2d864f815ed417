import { plural } from '../../base/plural.js';
import type { Feed } from '../../opds/model.js';
import { neighbours, type Page } from '../../pagination/window.js';
import type { ReadingRow } from '../../wanted/reading-row.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { coverGrid, section } from '../parts/entries.js';
import { emptyState, notice } from '../parts/notice.js';
import { pager } from '../parts/pager.js';
import { splitText } from '../wording.js';

export interface WantedView {
  readonly available: Feed;
  readonly missing: Page<ReadingRow>;
  readonly hasSuggestions: boolean;
  /** How the upload that led here went. */
  readonly upload?: { readonly refusal?: string };
}

const LONGEST_SEARCH = 150;

export function wantedPage(site: Site, view: WantedView): Html {
  const { available, missing, hasSuggestions } = view;
  const found = available.paging?.total ?? 0;
  const hasList = found > 0 || Boolean(missing.total);
  const summary = hasList
    ? `${plural(found, 'book')} available, ${plural(missing.total ?? 0, 'book')} still missing.`
    : 'Your reading list, matched against every source.';
  const shelf = html`${coverGrid(available.entries)}${pager(available, { label: 'Pages of available books' })}`;
  const forYou = html`<a href="${site.hrefs.feed('/for-you')}">See what else you may like</a>`;
  const noList = emptyState(
    'No reading list yet',
    'The owner of this library can import one here.',
  );
  return layout(
    site,
    { title: 'Wanted', section: '/wanted', feed: available },
    html`<div class="heading">
      ${hasList && site.mayWrite && html`<a class="action button" href="#import">Replace list</a>`}
      <h1>Wanted</h1>
      <p class="muted">${summary} ${hasSuggestions && forYou}</p>
      ${outcome(view)}
    </div>
    ${found > 0 && section({ title: 'Available' }, shelf)}
    ${missingBooks(site, missing)}
    ${site.mayWrite ? uploadForm(site, hasList) : !hasList && noList}`,
  );
}

function outcome({ upload }: WantedView): Content {
  if (!upload) return undefined;
  if (!upload.refusal) return notice('tick', 'Your list was imported.');
  const again = html`<a href="#import">Try another file</a>`;
  return notice('warning', html`<b>Nothing was changed.</b> ${upload.refusal} ${again}`);
}

function missingBooks({ hrefs }: Site, missing: Page<ReadingRow>): Content {
  if (!missing.total) return undefined;
  const rows = missing.items.map(
    (row) => html`<li>
      <a class="button" href="${hrefs.feed('/search', { q: searchFor(row) })}">Search<span
        class="unseen"> for ${row.title}</span></a>
      <span class="title" dir="auto">${row.title}</span>
      <span class="byline" dir="auto">${row.author}</span>
    </li>`,
  );
  const links = neighbours(missing).map(([rel, offset]) => ({
    rel,
    href: `${hrefs.feed('/wanted', { missing: String(offset) })}#missing`,
  }));
  const paged = { links, paging: missing, entries: missing.items };
  return section(
    { title: 'Missing' },
    html`<p class="muted" id="missing">A search also asks the sources that are not indexed.</p>
    <ul class="missing">${rows}</ul>${pager(paged, { label: 'Pages of missing books', parameter: 'missing' })}`,
  );
}

/** Catalogs disagree about subtitles, series in brackets and initials, so those are left out. */
function searchFor({ title, author, isbns }: ReadingRow): string {
  if (isbns[0] && title === `ISBN ${isbns[0]}`) return isbns[0];
  const short = (text: string): string => splitText(text, LONGEST_SEARCH).lead;
  const main = short(title).split(/: | \(/, 1)[0] || short(title);
  const surname = short(author).split(',', 1)[0]?.trim().split(' ').at(-1);
  return `${main} ${surname ?? ''}`.trim();
}

function uploadForm({ hrefs }: Site, hasList: boolean): Html {
  return html`<form class="panel upload" id="import" method="post" enctype="multipart/form-data"
    action="${hrefs.feed('/wanted')}">
    <h2>${hasList ? 'Replace the list' : 'Import a reading list'}</h2>
    <p>Export your library from Goodreads, StoryGraph, LibraryThing, Open Library, BookWyrm or
      Hardcover, or save any table with a title column as CSV.
      Books to read appear here as soon as a source has them; books you have read shape the
      <b>For you</b> shelf.</p>
    <label for="list"><b>CSV file</b>, up to 16 MiB</label>
    <input type="file" id="list" name="list" required>
    <button class="button primary">Import</button>
  </form>`;
}
