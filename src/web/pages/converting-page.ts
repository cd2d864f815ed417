import type { Book } from '../../aggregate/library/library.js';
import type { FileFormat } from '../../opds/file-formats.js';
import { type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';

export function convertingPage(site: Site, book: Book, format: FileFormat): Html {
  const { hrefs, here } = site;
  return layout(
    site,
    { title: 'Converting' },
    html`<div class="empty failure">
      <h1>Making the ${format.name.toUpperCase()}</h1>
      <p class="message" dir="auto">${book.title}</p>
      <p>This usually takes less than a minute. The download then starts by itself.</p>
      <p><a class="button primary" href="${hrefs.feed(`/book/${book.id}`)}">Back to the book</a>
        <a class="button" href="${hrefs.feed(here)}">Try now</a></p>
    </div>`,
  );
}
