// The fixed inputs of derived-versions.test.ts. Add one for each case that a step newly handles.

import { DEMO_CATALOGS } from '../../src/demo/books.js';
import { filesOf } from '../../src/demo/demo-files.js';
import { atom, book, EPUB } from '../opds/documents.js';
import * as made from '../upstream/folder/little-books.js';

const TITLES = [
  'The Salt Road (Winner of the Booker Prize)',
  'Middlemarch / by George Eliot.',
  'Catching Fire (The Hunger Games, #2)',
  'Dune: Deluxe Edition',
  'Anna Fell - Night Ferry.epub',
  'Moth Lantern Vol. 11 Ch. 109.cbz',
  'Chapter 1',
  'HISTORY OF ROME, VOLUME II',
  'Hobbit, The',
  'Les MisÃ©rables [Illustrated]',
  'Nineteen Eighty-Four: A Novel',
  'Мастер и Маргарита',
  '龍與圖書館',
];
const AUTHORS = [
  'Eliot, George, 1819-1880.',
  'T.K. Marlow & Éloïse Marchand',
  'Dr. Martin Luther King Jr.',
  'LE GUIN, URSULA K. (Translator)',
  'Unknown',
];
const DETAILS = [
  '<dc:identifier>urn:isbn:0-441-01359-7</dc:identifier><dc:language>eng</dc:language>',
  '<dc:issued>1965-08</dc:issued><dc:publisher>Ace, Inc.</dc:publisher><rights>Public</rights>',
  '<category term="FIC009000" label="Fiction / Fantasy"/><category term="Sea stories -- Fiction"/>',
  '<summary type="html">&lt;p&gt;A caravan &amp;amp; its &lt;b&gt;crossing&lt;/b&gt;.</summary>',
  '<content type="xhtml"><div>RATING: ★★★<br/>SERIES: Dune [2]<br/>TAGS: Sand, Spice</div></content>',
  '<link rel="http://opds-spec.org/image" href="../c 1.jpg"/><link rel="related" href="?a=1&b=2"/>',
  `<link rel="http://opds-spec.org/acquisition/buy" type="${EPUB}" href="/buy">
     <opds:price currencycode="EUR">4.5</opds:price></link>`,
];

const entries = TITLES.flatMap((title, row) =>
  AUTHORS.map((author, column) => {
    const name = `<author><name>${author.replace('&', '&amp;')}</name></author>`;
    const details = DETAILS[(row + column) % DETAILS.length];
    return book(title, `<id>urn:book:${row}:${column}</id>${name}${details}`);
  }),
);

export const FEEDS = [
  atom(`<link rel="next" href="?page=2"/>${entries.join('')}`),
  ...DEMO_CATALOGS.flatMap(filesOf)
    .filter(([, { type }]) => /atom|json/.test(type))
    .map(([, { content }]) => content()),
];

const SERIES =
  '<meta name="calibre:series" content="Sea"/><meta name="calibre:series_index" content="2.0"/>';
const COMIC_INFO =
  '<ComicInfo><Series>Owls</Series><Number>1</Number><Volume>2016</Volume><Title>Chapter 1</Title><Writer>A, B</Writer></ComicInfo>';
const FB2_TITLE =
  '<author><first-name>Ada</first-name><last-name>Quill</last-name></author><book-title>Tide</book-title><sequence name="Sea" number="3"/>';

export const BOOK_FILES = {
  'plain.epub': made.epub('Emma', { cover: made.png(8) }),
  'calibre.epub': made.epubOf(
    made.opf(`${made.byline('Tide')}${SERIES}<dc:date>1999-12-31T23:00:00+00:00</dc:date>`),
  ),
  'comic.cbz': made.zip({
    'ComicInfo.xml': COMIC_INFO,
    '2.png': made.png(4),
    '10.png': made.png(4),
  }),
  'comic.cbr': made.rar({ '1.png': made.png(4) }),
  'paper.pdf': made.pdf('/Title(On Tides)/Author(Ada Quill; Bo Reed)/Keywords(sea, moon)'),
  'kindle.mobi': made.mobi(
    'Tide',
    [
      [100, 'Quill, Ada'],
      [104, '9780441013593'],
    ],
    { locale: 9 },
  ),
  'tale.fb2': made.fb2(FB2_TITLE, { cover: made.png(4) }),
};

export const FILE_NAMES = [
  'Anna Fell - Night Ferry (1999).epub',
  'Fell, Anna/Sea 02 - Tide.epub',
  'Moth Lantern/Vol. 11 Ch. 109 - The Ford [Owls].cbz',
  'Tintin/01 - The Soviets.cbz',
];

/** Devices hold places in a kepub of this text. Don't change it. */
export const CHAPTER = `<html xmlns="http://www.w3.org/1999/xhtml"><head><title>One</title></head><body>
  <h1>One</h1><p>It rained. “Did it?” she asked&#8230; <i>Yes!</i> It did.</p><p> </p>
  <img src="a.png"/><ul><li>Salt. Tar.</li><li>Rope</li></ul><pre>As. It is.</pre>
  <table><tr><td>Mr. Reed</td></tr></table><div>The end.<br/>Truly.</div></body></html>`;

export const EPUB_FOR_KOBO = made.epubOf(
  made.opf(
    `${made.byline('Tide')}<meta name="cover" content="c"/>`,
    `<item id="c" href="a.png" media-type="image/png"/>
     <item href="one.xhtml" media-type="application/xhtml+xml"/>
     <item href="two.xhtml" media-type="application/xhtml+xml"/>`,
  ),
  {
    'OPS/a.png': 'a picture',
    'OPS/one.xhtml': CHAPTER,
    'OPS/two.xhtml': '<html><body><p>Salt&nbsp;and tar.<br>Rope.</p></body></html>',
  },
);
