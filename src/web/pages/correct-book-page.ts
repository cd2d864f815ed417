import type { Book } from '../../aggregate/library/library.js';
import type { SourceCopy } from '../../catalog/correcting/source-copies.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site, searchBox } from '../layout.js';
import { bookLine } from '../parts/book-line.js';
import { type Form, hidden, postButton, postForm, submit, textField } from '../parts/form.js';
import { sourceCopies } from '../parts/source-copies.js';
import { trail } from '../parts/trail.js';

export interface BookToCorrect {
  readonly book: Book;
  readonly copies: readonly SourceCopy[];
  /** The words with which the owner looks for a book to join it with, and what they find. */
  readonly query: string;
  readonly others: readonly Book[];
  nameOf(slug: string): string;
}

export function correctBookPage(site: Site, subject: BookToCorrect, form: Form): Html {
  const { book, copies } = subject;
  const { hrefs } = site;
  const path = `/book/${book.id}`;
  // Every form leads back to the book, where the result is seen.
  const toBook = { ...site, here: path };
  return layout(
    site,
    { title: `Correct ${book.title}` },
    html`<div class="heading">
      ${trail(hrefs, [{ title: book.title, href: hrefs.feed(path) }])}
      <h1>Correct this book</h1>
      <p class="muted">The sources stay as they are, and you can undo each change under
        <a href="${hrefs.feed('/corrections')}">Corrections</a>.</p>
    </div>
    ${editForm(toBook, book, form)}
    <section class="section form"><h2>What each source says</h2>${sourceCopies(toBook, book.id, copies, 'h3')}</section>
    <section class="section form" id="join"><h2>Join it with another book</h2>${joining(toBook, subject)}</section>
    <section class="section form"><h2>Hide it</h2>
      <p class="hint">It leaves the library for everyone.</p>
      ${postButton(site, '/corrections', 'Hide this book', { kind: 'hide', book: book.id, back: '/corrections' })}
    </section>`,
  );
}

function editForm(site: Site, book: Book, form: Form): Html {
  const field = (name: string, label: string, more = {}): Html =>
    textField(form, { name: `fields.${name}`, label, ...more });
  const everywhere = (kind: string, from = ''): Html =>
    html`<a href="${site.hrefs.feed('/corrections/rename', { field: kind, from })}">rename it there too</a>`;
  const list = (kind: string, names: readonly string[]): object => ({
    type: 'lines',
    hint: html`One on each line.${names.length > 0 && html` If other books have a wrong name, ${everywhere(kind, names[0])}.`}`,
  });
  return postForm(site, '/corrections', form, [
    hidden({ kind: 'edit', book: book.id }),
    field('title', 'Title', { required: true }),
    field('authors', 'Authors', list('author', book.authors)),
    field('series', 'Series', {
      hint:
        book.series &&
        html`If its other books have a wrong name, ${everywhere('series', book.series.name)}.`,
    }),
    field('position', 'Number in the series'),
    field('language', 'Language', { hint: 'Such as en or French.' }),
    field('subjects', 'Subjects', list('subject', book.subjects)),
    field('summary', 'Summary', { type: 'lines' }),
    submit('Save', html`<a class="button" href="${site.hrefs.feed(site.here)}">Cancel</a>`),
  ]);
}

function joining(site: Site, { book, query, others, nameOf }: BookToCorrect): Content {
  const action = `${site.hrefs.feed(`/book/${book.id}/correct`)}#join`;
  const items = others.map((other) => {
    const label = html`Join<span class="unseen"> with ${other.title}</span>`;
    const fields = { kind: 'join', first: book.id, second: other.id };
    return html`<li>${bookLine(site, other, nameOf)}${postButton(site, '/corrections', label, fields)}</li>`;
  });
  return html`<p class="hint">The two become one book, with the formats of both.</p>
    ${searchBox({ action, label: 'Find the other book', query })}
    ${items.length > 0 ? html`<ul class="items">${items}</ul>` : html`<p class="buttons">No other book has these words.</p>`}`;
}
