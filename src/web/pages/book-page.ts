import {
  gapInWords,
  type Neighbour,
  type SeriesNeighbours,
} from '../../aggregate/library/series-neighbours.js';
import { DESCRIBED_BY } from '../../catalog/feeds/book-entries.js';
import { numberedTitle } from '../../catalog/numbered-title.js';
import { findLink, Rel } from '../../opds/links.js';
import type { Entry, Feed } from '../../opds/model.js';
import { ratingText } from '../../opds/values/rating.js';
import { type Content, type Html, html } from '../html.js';
import { layout, type Site } from '../layout.js';
import { cover } from '../parts/cover.js';
import { languagesOf, named, names, paragraphs, seriesLine, sourcesOf } from '../parts/credits.js';
import { unopenable } from '../parts/delivery.js';
import { coverGrid, reasonOf, section } from '../parts/entries.js';
import { emptyState } from '../parts/notice.js';
import { offers } from '../parts/offers.js';
import { bookOutage } from '../parts/outage.js';
import { figure } from '../wording.js';

const LONG_TITLE = 70;

/** The feed has the book, and after it some that are similar. */
export function bookPage(
  site: Site,
  feed: Feed,
  neighbours: SeriesNeighbours = {},
  controls?: Content,
  ownerTools?: Content,
): Html {
  const [book, ...similar] = feed.entries;
  const frame = { title: feed.title, feed };
  if (!book) {
    const search = html`<a href="${site.hrefs.feed('/search', { q: feed.title })}">Search for it</a>.`;
    return layout(
      site,
      frame,
      emptyState('This book has gone', html`No source has it at present. ${search}`),
    );
  }
  const group = { title: 'Similar books', href: findLink(book, Rel.related)?.href };
  const subjects = book.subjects?.map(
    ({ name }) => html`<li>${named({ name, href: site.hrefs.feed('/subjects', { name }) })}</li>`,
  );
  return layout(
    site,
    frame,
    html`<article class="book">
      <div class="picture">${cover(book, Rel.image)}</div>
      <div class="about">
        <p class="trail">${seriesLine(book)}</p>
        <h1${book.title.length > LONG_TITLE && html` class="long"`}><bdi>${book.title}</bdi></h1>
        ${book.subtitle && html`<p class="subtitle"><bdi>${book.subtitle}</bdi></p>`}
        <p class="byline">${names(book.authors)}</p>
      </div>
      <div class="particulars">
        ${bookOutage(book)}
        ${unopenable(site, book)}
        ${offers(book)}
        ${controls}
        ${seriesLinks(site, neighbours)}
        <div class="prose">${paragraphs(book.description)}</div>
        ${!!subjects?.length && html`<ul class="tags" aria-label="Subjects">${subjects}</ul>`}
        <dl class="figures">${facts(book)}</dl>
        ${ownerTools}
      </div>
    </article>
    ${similar.length > 0 && section(group, coverGrid(similar, reasonOf))}`,
  );
}

function seriesLinks({ hrefs }: Site, { previous, next }: SeriesNeighbours): Content {
  const link = (rel: string, label: string, neighbour: Neighbour | undefined): Content => {
    if (!neighbour) return undefined;
    const { book, gap } = neighbour;
    return html`<li class="${rel}"><a rel="${rel}" href="${hrefs.feed(`/book/${book.id}`)}">
      <span class="label">${label}</span> <bdi>${numberedTitle(book)}</bdi></a>
      ${gap && html`<span class="note">${gapInWords(gap)}.</span>`}</li>`;
  };
  if (!previous && !next) return undefined;
  return html`<nav class="in-series" aria-label="In this series"><ul>
    ${link('prev', '‹ Previous', previous)}${link('next', 'Next ›', next)}
  </ul></nav>`;
}

function facts(book: Entry): Html[] {
  const isbns = book.identifiers?.map((urn) => urn.replace('urn:isbn:', '')).join(', ');
  const people = (book.contributors ?? []).map(
    (person) => [person.role ?? 'Contributor', named(person)] as const,
  );
  const rows: (readonly [string, Content])[] = [
    ['From', sourcesOf(book)],
    ['Details from', findLink(book, DESCRIBED_BY)?.title],
    ['Rating', book.rating && ratingText(book.rating)],
    ['Published', book.issued?.slice(0, 4)],
    ['Publisher', book.publisher],
    ['Language', languagesOf(book)],
    ['Pages', book.numberOfPages && figure(book.numberOfPages)],
    ['ISBN', isbns],
    ...people,
    ...(book.columns ?? []).map(({ name, value }) => [name, value] as const),
    ['Rights', book.rights],
  ];
  return rows
    .filter(([, value]) => value)
    .map(
      ([name, value]) =>
        html`<div><dt class="label">${name}</dt><dd><bdi>${value}</bdi></dd></div>`,
    );
}
