import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { parseReadingList } from '../../src/wanted/parse-reading-list.js';
import { ReadingListError } from '../../src/wanted/reading-list-error.js';

const read = (content) => parseReadingList(Buffer.from(content));
const table = (rows, delimiter = ',', end = '\n') =>
  rows
    .map((cells) =>
      cells
        .map((cell) => (/[,;"\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))
        .join(delimiter),
    )
    .join(end);

const GOODREADS = [
  [
    'Book Id',
    'Title',
    'Author',
    'Author l-f',
    'ISBN',
    'ISBN13',
    'My Rating',
    'Exclusive Shelf',
    'My Review',
  ],
  [
    '1',
    'The Hunger Games (The Hunger Games, #1)',
    'Suzanne Collins',
    'Collins, Suzanne',
    '="0439023483"',
    '="9780439023481"',
    '0',
    'to-read',
    '',
  ],
  ['2', 'Thérèse’s Day', 'Émile Zola', 'Zola, Émile', '=""', '=""', '4', 'read', 'Good;\n"very".'],
  ['3', '1984', 'George Orwell', 'Orwell, George', '=""', '=""', '0', 'currently-reading', ''],
];
const ROWS = [
  { title: GOODREADS[1][1], author: 'Suzanne Collins', isbns: ['9780439023481'], shelf: 'to-read' },
  { title: 'Thérèse’s Day', author: 'Émile Zola', isbns: [], shelf: 'read', rating: 4 },
  { title: '1984', author: 'George Orwell', isbns: [], shelf: 'reading' },
];
const [header, ...body] = GOODREADS;

describe('a Goodreads export', () => {
  it.each([
    ['as it comes', table(GOODREADS)],
    ['with semicolons and CRLF', table(GOODREADS, ';', '\r\n')],
    ['with old Mac line ends', table(GOODREADS, ',', '\r')],
    ['with tabs, in UTF-16', iconv.encode(table(GOODREADS, '\t'), 'utf-16le', { addBOM: true })],
    ['in Windows-1252', iconv.encode(table(GOODREADS), 'windows-1252')],
    ['with a byte-order mark and a separator line', `\ufeffsep=;\n${table(GOODREADS, ';')}`],
    ['with a header in capitals', table([header.map((name) => ` ${name.toUpperCase()}`), ...body])],
    [
      'with a caption and blank rows',
      table([['Title'], [], header, ['', '---', ''], ['', '', ''], ...body, []]),
    ],
    [
      'with a total',
      table([...GOODREADS, ['', 'Total', '3'], ['Total:', '3', '', '', '439023483']]),
    ],
    ['with its header again', table([header, body[0], header, ...body.slice(1)])],
    [
      'in a form, as curl -F sends it',
      `--x1\r\nContent-Disposition: form-data; name="f"; filename="a.csv"\r\n\r\n${table(GOODREADS)}\r\n--x1--\r\n`,
    ],
    [
      'with ISBNs as numbers',
      table(GOODREADS.with(1, body[0].with(4, '439023483').with(5, '9.78E+12'))),
    ],
    [
      'with a whole ISBN as a power',
      table(GOODREADS.with(1, body[0].with(4, '').with(5, '9,780439023481E+12'))),
    ],
  ])('is read %s', async (_, content) => {
    expect(await read(content)).toEqual(ROWS);
  });
});

describe('other tables', () => {
  it('reads a StoryGraph export', async () => {
    const rows = await read(
      table([
        ['Title', 'Authors', 'ISBN/UID', 'Read Status', 'Star Rating'],
        ['Good Omens', 'Terry Pratchett, Neil Gaiman', 'B0054LJGWS', 'read', '4.25'],
        ['Dune', 'Frank Herbert', '9780441172719', 'to-read', ''],
        ['Ulysses', 'James Joyce', '', 'did-not-finish', ''],
      ]),
    );
    expect(rows).toMatchObject([
      { author: 'Terry Pratchett, Neil Gaiman', isbns: [], shelf: 'read', rating: 4.25 },
      { isbns: ['9780441172719'], shelf: 'to-read' },
      { shelf: 'other' },
    ]);
  });

  it('wants every title of a bare list, commas and quotes included', async () => {
    expect(await read('title\nEat, Pray, Love\nThe 39" Shelf\n"Surely" You Jest')).toMatchObject(
      ['Eat, Pray, Love', 'The 39" Shelf', '"Surely" You Jest'].map((title) => ({
        title,
        author: '',
        shelf: 'to-read',
      })),
    );
  });

  it('keeps the commas that were typed without quotes', async () => {
    expect(await read('Title,Author\nEat, Pray, Love,Gilbert')).toMatchObject([
      { title: 'Eat, Pray, Love', author: 'Gilbert' },
    ]);
  });

  it('keeps a book called Total', async () => {
    expect(await read('Title,Author\nTotal,Rebecca Miller')).toHaveLength(1);
  });

  it.each([
    ['windows-1251', 'Мастер и Маргарита', 'Михаил Булгаков'],
    ['windows-1251', 'Мы', 'Замятин'],
    ['koi8-r', 'Война и мир', 'Лев Толстой'],
    ['cp866', 'Война и мир', 'Лев Толстой'],
    ['windows-1250', 'Ostatnie życzenie', 'Stanisław Lem'],
    ['windows-1250', 'Příliš hlučná samota', 'Karel Čapek'],
    ['windows-1252', 'À l’été – Größe', 'Jo Nesbø'],
    ['windows-1253', 'Βίος και πολιτεία του Αλέξη Ζορμπά', 'Νίκος Καζαντζάκης'],
    ['windows-1254', 'Benim Adım Kırmızı', 'Elif Şafak'],
    ['windows-1255', 'סיפור על אהבה וחושך', 'עמוס עוז'],
    ['windows-1256', 'موسم الهجرة إلى الشمال', 'الطيب صالح'],
    ['macintosh', 'Thérèse Raquin', 'Émile Zola'],
    ['shift_jis', 'ノルウェイの森', '村上春樹'],
    ['gb18030', '我们的三体世界', '刘慈欣'],
    ['big5', '我們的傾城之戀', '張愛玲'],
    ['euc-kr', '소년이 온다', '한강'],
  ])('reads %s: %s', async (encoding, title, author) => {
    const bytes = iconv.encode(`Title;Author\nEmma;Austen\n${title};${author}\n`, encoding);
    expect((await read(bytes))[1]).toMatchObject({ title, author });
  });

  it('takes a header alone as an empty list', async () => {
    expect(await read('Title,Author\n')).toEqual([]);
  });

  it.each([
    ['no title column', 'My books\nName;Price\nDune;3', /no column named "Title".*"Name", "Price"/],
    [
      'a title only among its values',
      'Author,Status,ISBN,Media\nLee,Read,,Book',
      /no column named/,
    ],
    ['nothing in it', '\n', /empty/],
    ['a workbook', 'PK\x03\x04', /Save the list as CSV/],
    [
      'a PDF',
      Buffer.from('%PDF-1.7\n%\xe2\xe3\xcf\xd3\n\xb1 b\xb6', 'latin1'),
      /is a PDF document/,
    ],
    ['a PNG', Buffer.from('89504e470d0a1a0a0000000d49484452b1b6', 'hex'), /is a PNG picture/],
    ['a JPEG', Buffer.from('ffd8ffe000104a464946', 'hex'), /is a JPEG picture/],
    ['an EPUB', `PK\x03\x04${'\0'.repeat(26)}mimetypeapplication/epub+zip`, /is an EPUB book/],
    ['gzip', Buffer.from('1f8b0800', 'hex'), /is a compressed archive/],
    ['JSON', '[{"title": "Emma"}]', /is JSON/],
    ['other bytes', Buffer.from(Array.from({ length: 999 }, (_, at) => at * 7)), /is not text/],
    ['an open quote', 'Title,Author\nEmma,Austen\n"Dune,Herbert\nKim,Kipling', /line 3/],
    [
      'an open quote before a closed one',
      'Title,Author\n"Dune,Herbert\nKim,Kipling\n"Eat, Pray",Gilbert',
      /line 2/,
    ],
    ['no line ends', table(GOODREADS).replaceAll('\n', ''), /--data-binary/],
    ['spaces for line ends', `${table(GOODREADS).replaceAll('\n', ' ')}\n`, /--data-binary/],
    ['two columns and no line ends', 'Title,AuthorEmma,Austen', /--data-binary/],
    ['no title in any row', 'Title,Author\n,Austen', /No row/],
    ['a web page', '<html>\n<title>\nLog in\n</title>', /web page/],
    ['half a form', '--x\r\nContent-Disposition: form-data; name="f"\r\n\r\nTitle\nEmma', /form/],
    ['bytes of no language', Buffer.from('Title\na\xb1 b\xb6 c\xb1 d\xb6', 'latin1'), /UTF-8/],
    ['an endless line', `Title,Author\n${','.repeat(2 ** 21)}`, /longer than/],
    ['too many rows', `Title\n${'a\n'.repeat(500_001)}`, /more than 500,000/],
  ])('refuses a file with %s', async (_, content, message) => {
    const error = await read(content).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ReadingListError);
    expect(error.message).toMatch(message);
  });
});
