import { plural } from '../../base/plural.js';
import type { Feed } from '../../opds/model.js';
import { neighbours, type Page } from '../../pagination/window.js';
import { may } from '../../users/visitor.js';
import { keyOf } from '../../wanted/matched-list.js';
import type { ReadingRow } from '../../wanted/reading-row.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { coverGrid, section } from '../parts/entries.js';
import { type Form, postButton, postForm, submit, textField } from '../parts/form.js';
import { emptyState, notice } from '../parts/notice.js';
import { pager } from '../parts/pager.js';
import { splitText } from '../wording.js';

export interface WantedView {
  readonly available: Feed;
  readonly missing: Page<ReadingRow>;
  readonly hasSuggestions: boolean;
  /** Whether a list was imported. */
  readonly hasFile: boolean;
  readonly canUndo: boolean;
  /** Of the form that led here. */
  readonly outcome?: 'imported' | 'undone' | 'typed' | 'found' | { readonly refusal: string };
}

const LONGEST_SEARCH = 150;

export function wantedPage(site: Site, view: WantedView): Html {
  const { available, missing, hasSuggestions, hasFile } = view;
  const found = available.paging?.total ?? 0;
  const hasList = found > 0 || Boolean(missing.total);
  const summary = hasList
    ? `${plural(found, 'book')} available, ${plural(missing.total ?? 0, 'book')} still missing.`
    : 'The books that you want to read, looked for in every source.';
  const covers = html`${coverGrid(available.entries)}${pager(available, { label: 'Pages of available books' })}`;
  const forYou = html`<a href="${site.hrefs.feed('/for-you')}">See what else you may like</a>`;
  const [mayImport, mayType] = [may(site.visitor, 'lists'), may(site.visitor, 'shelves')];
  return layout(
    site,
    { title: 'Wanted', section: '/wanted', feed: available },
    html`<div class="heading">
      ${hasFile && mayImport && html`<a class="action button" href="#import">Replace list</a>`}
      <h1>Wanted</h1>
      <p class="muted">${summary} ${hasSuggestions && forYou}</p>
      ${outcomeNotice(site, view)}
    </div>
    ${found > 0 && section({ title: 'Available' }, covers)}
    ${mayType && section({ title: 'Want a title' }, titleForm(site, { values: {} }))}
    ${missingBooks(site, missing)}
    ${mayImport ? [uploadForm(site, hasFile), undoLater(site, view)] : !hasList && !mayType && howToImport(site)}`,
  );
}

/** A typed title that was refused. */
export function typedTitlePage(site: Site, form: Form): Html {
  const heading = html`<div class="heading"><h1>Want a title</h1></div>`;
  return layout(site, { title: 'Want a title', section: '/wanted' }, [
    heading,
    titleForm(site, form),
  ]);
}

function titleForm(site: Site, form: Form): Html {
  return postForm(site, '/wanted/titles', form, [
    textField(form, { name: 'title', label: 'Title or ISBN', required: true }),
    textField(form, { name: 'author', label: 'Author, if you know' }),
    submit('Want it'),
  ]);
}

const OUTCOMES = {
  undone: 'The import was undone.',
  typed: 'No source has that title yet. It is listed under Missing until one does.',
  found: 'The library has that book already. It is the first below.',
};

function outcomeNotice(site: Site, { outcome, canUndo }: WantedView): Content {
  if (!outcome) return undefined;
  if (outcome === 'imported') {
    const undo = canUndo && may(site.visitor, 'lists') && undoButton(site);
    return [notice('tick', 'Your list was imported. Was it the wrong file?'), undo];
  }
  if (typeof outcome === 'string') return notice('tick', OUTCOMES[outcome]);
  const again = html`<a href="#import">Try another file</a>`;
  return notice('warning', html`<b>Nothing was changed.</b> ${outcome.refusal} ${again}`);
}

/** A wrong file may be noticed only days later. */
function undoLater(site: Site, { outcome, canUndo }: WantedView): Content {
  return canUndo && outcome !== 'imported' && undoButton(site);
}

function undoButton(site: Site): Html {
  return html`<div class="undo">${postButton(site, '/wanted/undo', 'Undo the last import')}</div>`;
}

/** A token can't import, and nobody else can import into its reader's list. */
function howToImport({ hrefs }: Site): Html {
  const withoutToken = `${hrefs.base.replace(/\/k\/[^/]+$/, '')}/wanted`;
  return emptyState(
    'No reading list yet',
    html`This address can’t import one. On a phone or computer, open <code>${withoutToken}</code>
      on this server, sign in with your own name and password, and import an export from Goodreads
      or a similar site. Its books then appear here too.`,
  );
}

function missingBooks(site: Site, missing: Page<ReadingRow>): Content {
  if (!missing.total) return undefined;
  const { hrefs } = site;
  const remove = (row: ReadingRow): Content => {
    const label = html`Remove<span class="unseen"> ${row.title}</span>`;
    const isOffered = row.typedAt !== undefined && may(site.visitor, 'shelves');
    const back = { ...site, here: '/wanted' };
    return isOffered && postButton(back, `/wanted/titles/${keyOf(row)}/remove`, label);
  };
  const rows = missing.items.map(
    (row) => html`<li>${remove(row)}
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

function uploadForm({ hrefs }: Site, hasFile: boolean): Html {
  return html`<form class="panel upload" id="import" method="post" enctype="multipart/form-data"
    action="${hrefs.feed('/wanted')}">
    <h2>${hasFile ? 'Replace the list' : 'Import a reading list'}</h2>
    <p>Export your library from Goodreads, StoryGraph, LibraryThing, Open Library, BookWyrm or
      Hardcover, or save any table with a title column as CSV.
      Books to read appear here as soon as a source has them; books you have read shape the
      list <b>For you</b>.</p>
    <label for="list"><b>CSV file</b>, up to 16 MiB</label>
    <input type="file" id="list" name="list" required>
    <button class="button primary">Import</button>
  </form>`;
}
