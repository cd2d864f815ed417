import type { Book } from '../../aggregate/library/library.js';
import { languageName } from '../../catalog/feeds/book-facets.js';
import { type Html, html } from '../html.js';
import type { Site } from '../layout.js';

/** A book in two lines, with all that may tell it from another of its name. */
export function bookLine({ hrefs }: Site, book: Book, nameOf: (slug: string) => string): Html {
  const { series } = book;
  const facts = [
    book.authors.join(', '),
    series && `${series.name} ${series.position ?? ''}`.trim(),
    book.languages.map(languageName).join(', '),
    [book.publisher, book.year].filter(Boolean).join(' '),
    book.formats.join(', ').toUpperCase(),
    `from ${book.sources.map(nameOf).join(', ')}`,
  ];
  return html`<p class="book-line"><a href="${hrefs.feed(`/book/${book.id}`)}" dir="auto">${book.title}</a>
    <span class="hint" dir="auto">${facts.filter(Boolean).join(' · ')}</span></p>`;
}
