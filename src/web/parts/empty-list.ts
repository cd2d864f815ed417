import type { ServedFeed } from '../../catalog/catalog.js';
import { findLink, Rel } from '../../opds/links.js';
import { type Content, type Html, html } from '../html.js';
import type { Site } from '../layout.js';
import { emptyState } from './notice.js';

const EXAMPLES = [
  ['author:austen', 'One field: also title, series, subject, publisher, language, isbn'],
  ['"time machine"', 'These words in this order'],
  ['holmes -memoirs', 'Without a word'],
  ['frank*', 'Words that start this way'],
  ['year:[1900 TO 1950]', 'Published in these years'],
] as const;

/** A list may be empty by the reader's own doing: a page past its end, or filters. */
export function emptiedByReader(feed: ServedFeed): Html | undefined {
  const { paging, filters = [] } = feed;
  if (paging?.offset) {
    const first = html`<a href="${findLink(feed, Rel.first)?.href}">Go to its first page</a>.`;
    return emptyState('The list ends before this page', first);
  }
  const ways = filters.map(
    ({ title, without }) =>
      html`<a class="button" href="${without}">Not only <bdi>${title}</bdi></a> `,
  );
  return ways.length > 0 ? emptyState('No book fits these filters', ways) : undefined;
}

export function noHits({ hrefs }: Site, query: string, isInOneSource: boolean): Content {
  const everywhere = html` Or <a href="${hrefs.feed('/search', { q: query })}">search all sources</a>.`;
  const advice = html`Check the spelling, or use fewer words.${isInOneSource && everywhere}`;
  const examples = EXAMPLES.map(
    ([q, meaning]) => html`<dt><code>${q}</code></dt><dd>${meaning}</dd>`,
  );
  return [
    query
      ? emptyState('No books found', advice)
      : emptyState('What are you looking for?', 'A few words of a title or a name will do.'),
    html`<dl class="examples">${examples}</dl>`,
  ];
}

/** How the list of this route gets its books. */
export function howToFill(
  { hrefs }: Site,
  { title }: ServedFeed,
  route: string,
  keepsPlaces: boolean,
): Html {
  const link = (path: string, text: string): Html =>
    html`<a href="${hrefs.feed(path)}">${text}</a>`;
  switch (route) {
    case '/reading':
      return emptyState(
        'No book is under way',
        keepsPlaces
          ? html`A book appears here once you mark it as Reading, or download it from this library and KOReader reports
            your place in it. ${link('/connect', 'Set up its progress sync')}. A comic appears as
            soon as you stream it in an OPDS reader.`
          : html`Tap Reading on a book’s page. To keep your place in it too, this server needs a login.
            ${link('/connect', 'Connect')} says how.`,
      );
    case '/shelves/:id':
      return emptyState(
        'No books on this shelf yet',
        html`A book’s page has a button for each of your shelves, and a shelf with a query fills by
          itself. Start with ${link('/new', 'the newest books')}.`,
      );
    case '/for-you':
      return emptyState(
        'No suggestions yet',
        html`They follow from the books that you have read and rated.
          ${link('/wanted', 'Import a reading list')} that has some, such as a Goodreads export.`,
      );
    case '/authors':
    case '/series':
    case '/subjects':
      return emptyState(
        'No book is filed here',
        html`The name may be spelled another way.
          <a href="${hrefs.feed('/search', { q: title })}">Search for it</a>.`,
      );
    case '/popular':
      return emptyState(
        'Nothing has been downloaded yet',
        html`The most downloaded books gather here. Start with ${link('/new', 'the newest')}.`,
      );
    case '/book/:id/similar':
      return emptyState(
        'No similar books',
        html`None shares its author, series or subjects. Look through ${link('/all', 'all books')}.`,
      );
    default:
      return emptyState(
        'Nothing here yet',
        html`Try a search, or look around ${link('', 'the library')}.`,
      );
  }
}
