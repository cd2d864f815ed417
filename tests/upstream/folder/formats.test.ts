import { deflateSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { imageHeader } from '../../../src/upstream/folder/formats/image-header.js';
import { openBook } from '../../../src/upstream/folder/formats/open-book.js';
import { read } from './folders.js';
import {
  byline,
  epub,
  epubOf,
  fb2,
  inMemory,
  mobi,
  opf,
  pdf,
  png,
  rar,
  zip,
} from './little-books.js';

const factsOf = async (name, content) => (await read(name, content)).facts;
const ofOpf = (metadata) => factsOf('a.epub', epubOf(opf(metadata)));
const widthOf = async (image) => imageHeader((await image.read()).bytes).width;

describe('an EPUB', () => {
  it('gives the fields of EPUB 2', async () => {
    const facts = await ofOpf(`${byline('Emma')}
      <dc:creator opf:role="trl">A Translator</dc:creator>
      <dc:contributor opf:role="bkp">calibre</dc:contributor>
      <dc:language>eng</dc:language><dc:subject>Love</dc:subject>
      <dc:identifier opf:scheme="ISBN">978-0-14-143958-7</dc:identifier>
      <dc:identifier opf:scheme="calibre">12</dc:identifier>
      <dc:identifier>file:///home/me/emma.html</dc:identifier>
      <dc:date opf:event="modification">2020-01-01</dc:date><dc:date>1815-12-23</dc:date>
      <dc:description>&lt;p&gt;Handsome,&lt;/p&gt;&lt;p&gt;clever&lt;/p&gt;</dc:description>
      <meta name="calibre:series" content="Novels"/><meta name="calibre:series_index" content="4.0"/>`);
    expect(facts).toEqual({
      title: 'Emma',
      authors: [{ name: 'Jane Austen' }],
      contributors: [{ name: 'A Translator', role: 'translator' }],
      series: { name: 'Novels', position: 4 },
      languages: ['en'],
      identifiers: ['urn:isbn:9780141439587'],
      subjects: [{ name: 'Love' }],
      description: 'Handsome,\n\nclever',
      issued: '1815-12-23',
    });
  });

  it('follows the refinements of EPUB 3, and takes no list of books for a series', async () => {
    const facts = await ofOpf(`<dc:title id="s">A Novel</dc:title><dc:title id="m">Emma</dc:title>
      <meta refines="#s" property="title-type">subtitle</meta>
      <meta refines="#m" property="title-type">main</meta>
      <dc:creator id="a">Jane Austen</dc:creator>
      <meta refines="#a" property="role">ill</meta><meta refines="#a" property="role">aut</meta>
      <meta property="belongs-to-collection" id="best">Best 100</meta>
      <meta refines="#best" property="collection-type">set</meta>
      <meta property="belongs-to-collection" id="c">Novels</meta>
      <meta refines="#c" property="group-position">2.5</meta>`);
    expect(facts).toEqual({
      title: 'Emma: A Novel',
      authors: [{ name: 'Jane Austen' }],
      series: { name: 'Novels', position: 2.5 },
    });
  });

  const imprint = '<meta property="belongs-to-collection">Penguin</meta>';
  it.each([
    ['<meta name="calibre:series" content="Novels"/>', 'Novels'],
    [
      `<meta property="belongs-to-collection" id="c">Novels</meta>
       <meta refines="#c" property="collection-type">series</meta>`,
      'Novels',
    ],
    ['<dc:publisher>Penguin</dc:publisher>', undefined],
    ['', 'Penguin'],
  ])('takes a collection of no stated type for the series last: %s', async (rest, series) => {
    expect((await ofOpf(imprint + rest)).series?.name).toBe(series);
  });

  it.each([
    ['2000-12-31T23:00:00+00:00', '2001-01-01'],
    ['2000-12-31T11:00:00+00:00', '2001-01-01'],
    ['2001-06-14T18:30:00+00:00', '2001-06-15'],
    ['2001-01-01T08:00:00+00:00', '2001-01-01'],
    ['2001-06-15T10:00:00+00:00', '2001-06-15'],
    ['2001-06-15T18:34:22+00:00', '2001-06-15'],
    ['0100-12-31T23:00:00+00:00', undefined],
  ])("reads Calibre's %s as the day that was entered", async (date, day) => {
    expect((await ofOpf(`<dc:date>${date}</dc:date>`)).issued).toBe(day);
  });

  it("drops Calibre's words for nothing", async () => {
    const nothing = '<dc:date>0101-01-01</dc:date><dc:language>UND</dc:language>';
    expect(await ofOpf(byline('Unknown', 'Unknown') + nothing)).toEqual({});
  });

  const text = opf(`<dc:description>A<br>B</dc:description>${byline('Café & Thé')}`);
  it.each([
    ['as it is, though not well-formed', text],
    ['with a byte-order mark and blank lines', `\ufeff\r\n\r\n${text}`],
    ['in UTF-16', iconv.encode(text, 'utf-16')],
    ['in Windows-1252, labelled UTF-8', iconv.encode(text, 'windows-1252')],
  ])('reads a package document %s', async (_, document) => {
    expect(await factsOf('a.epub', epubOf(document))).toMatchObject({
      title: 'Café & Thé',
      description: 'A\nB',
    });
  });

  it('reads a zip with bytes after its end, and one whose names have backslashes', async () => {
    const padded = Buffer.concat([epub('Emma'), Buffer.from('\n<html>thanks</html>')]);
    const windows = zip({ '\\Emma\\OPS\\book.opf': opf(byline('Emma')) });
    for (const file of [padded, windows])
      expect((await factsOf('a.epub', file)).title).toBe('Emma');
  });

  it.each([
    [
      'an id',
      '<meta name="cover" content="c"/>',
      '<item id="c" href="../Art/the%20front.png"/>',
      '',
    ],
    ['a path', '<meta name="cover" content="../art/The Front.png"/>', '', ''],
    [
      'an SVG that links it',
      '',
      '<item href="c.svg" media-type="image/svg+xml" properties="cover-image"/>',
      '',
    ],
    ['a page', '', '', '<guide><reference type="cover" href="first.xhtml#top"/></guide>'],
  ])('finds a cover that is named by %s', async (_, metadata, manifest, guide) => {
    const file = epubOf(opf(metadata, manifest, guide), {
      'OPS/other.png': png(3),
      'OPS/c.svg': '<svg><image xlink:href="../Art/the front.png"/></svg>',
      'Art/the front.png': png(7),
      'OPS/first.xhtml': '<body><svg><image xlink:href="../Art/the front.png"/></svg></body>',
    });
    expect(await widthOf((await openBook('a.epub', inMemory(file))).cover)).toBe(7);
  });

  it('tells DRM from scrambled fonts', async () => {
    const encrypting = (algorithm, uri) =>
      epubOf(opf(byline('Emma')), {
        'OPS/font.otf': 'x',
        'META-INF/encryption.xml': `<encryption><EncryptedData><EncryptionMethod Algorithm="${algorithm}"/>
          <CipherData><CipherReference URI="${uri}"/></CipherData></EncryptedData></encryption>`,
      });
    const fonts = encrypting('http://www.idpf.org/2008/embedding', 'OPS/font.otf');
    const drm = encrypting('http://www.w3.org/2001/04/xmlenc#aes128-cbc', 'OPS/text.xhtml');
    expect((await factsOf('a.epub', fonts)).title).toBe('Emma');
    await expect(read('a.epub', drm)).rejects.toThrow('is encrypted');
  });
});

describe.each([
  ['a zip', zip],
  ['a RAR', rar],
])('a comic in %s', (_, pack) => {
  it('has its pages in reading order, without litter, whatever its extension', async () => {
    const file = pack({
      'ch 10/1.png': png(5),
      'ch 2/10.png': png(4),
      'ch 2/2.5.png': png(3),
      'ch 2/2.png': png(2),
      '__MACOSX/ch 2/._2.png': png(9),
      'Thumbs.db': 'x',
    });
    for (const name of ['a.cbz', 'a.cbr']) {
      const { pages } = await openBook(name, inMemory(file));
      expect(await Promise.all(pages.images.map(widthOf))).toEqual([2, 3, 4, 5]);
    }
  });

  it('is described by the shallowest ComicInfo.xml', async () => {
    const file = pack({
      'old/ComicInfo.xml': '<ComicInfo><Title>Old</Title></ComicInfo>',
      'comicinfo.xml': `<ComicInfo><Title>One</Title><Series>Saga</Series><Number>1.5</Number>
        <Volume>2012</Volume><Year>2012</Year><Month>3</Month><Day>-1</Day><PageCount>99</PageCount>
        <Writer>Ann Lee, Bob Ray, Jr.</Writer><Pages><Page Image="1" Type="FrontCover"/></Pages></ComicInfo>`,
      '1.png': png(1),
      '2.png': png(2),
    });
    const { facts, cover } = await openBook('a.cbz', inMemory(file));
    expect(facts).toEqual({
      title: 'One',
      authors: [{ name: 'Ann Lee' }, { name: 'Bob Ray, Jr.' }],
      series: { name: 'Saga', position: 1.5, since: 2012 },
      issued: '2012-03',
      numberOfPages: 2,
    });
    expect(await widthOf(cover)).toBe(2);
  });
});

it.each([
  [{ '1.jxl': '\xff\x0a', '2.jxl': '\xff\x0a' }, undefined],
  [{ '1.jpg': 'BM misnamed', '2.jpg': 'BM misnamed' }, undefined],
  [{ '1.bmp': 'BM', '2.png': png(1) }, 'image'],
])("offers no stream of pages that can't be decoded: %#", async (pages, cover) => {
  expect(await read('a.cbz', zip(pages))).toEqual({ facts: { numberOfPages: 2 }, cover });
});

it("reads ComicBookInfo from a comic's comment", async () => {
  const credits = [
    { person: 'Ann Lee', role: 'Writer' },
    { person: 'Bob Ray', role: 'Inker' },
    null,
  ];
  const comment = Buffer.from(
    JSON.stringify({ 'ComicBookInfo/1.0': { series: 'Séries', issue: 3, credits } }),
  );
  const file = Buffer.concat([zip({ '1.png': png(1) }), comment]);
  file.writeUInt16LE(comment.length, file.length - comment.length - 2);
  expect(await factsOf('a.cbz', file)).toEqual({
    authors: [{ name: 'Ann Lee' }],
    series: { name: 'Séries', position: 3 },
    numberOfPages: 1,
  });
});

describe('a PDF', () => {
  const xmp = (inside) =>
    `<x:xmpmeta><rdf:RDF><rdf:Description>${inside}</rdf:Description></rdf:RDF>`;
  const titled = (title) => `<dc:title><rdf:Alt><rdf:li>${title}</rdf:li></rdf:Alt></dc:title>`;

  it('gives its Info', async () => {
    expect(await factsOf('a.pdf', pdf('/Title(Emma)/Author(Ann Lee; Bob Ray)'))).toEqual({
      title: 'Emma',
      authors: [{ name: 'Ann Lee' }, { name: 'Bob Ray' }],
      numberOfPages: 1,
    });
  });

  it.each(['untitled', 'Microsoft Word - draft', 'book_final.indd', 'C:\\\\Books\\\\x'])(
    'has no title or author in "%s" by "Administrator"',
    async (title) => {
      const file = pdf(`/Title(${title})/Author(Administrator)`);
      expect(await factsOf('a.pdf', file)).toEqual({ numberOfPages: 1 });
    },
  );

  it("gives its own XMP, and not an image's", async () => {
    const photo = xmp(`<dc:format>image/jpeg</dc:format>${titled('Sunset')}`);
    expect((await factsOf('a.pdf', pdf('', [xmp(titled('Emma')), photo]))).title).toBe('Emma');
  });

  it("takes no title from a figure's XMP, though that is of a PDF too", async () => {
    const figure = xmp(`<dc:format>application/pdf</dc:format>${titled('Figure 3')}`);
    expect(await factsOf('a.pdf', pdf('', ['', figure]))).toEqual({ numberOfPages: 1 });
  });

  it('gives the deflated XMP of its last save, whose catalog is in an object stream', async () => {
    const first = pdf('', [xmp(titled('Draft'))]);
    const stream = (number, keys, data) => {
      const packed = deflateSync(data).toString('latin1');
      return `${number} 0 obj<<${keys}/Filter/FlateDecode/Length ${packed.length}>>stream\n${packed}\nendstream endobj\n`;
    };
    const catalog = '<</Type/Catalog/Lang(>>)/X<</Metadata 7 0 R>>/Pages 2 0 R/Metadata 9 0 R>>';
    const container = stream(8, '/Type/ObjStm/N 1/First 4', `1 0 ${catalog}`);
    const metadata = stream(9, '/Type/Metadata', xmp(titled('Emma')));
    const [at8, at9] = [first.length, first.length + container.length];
    const rows = [
      [2, 0, 8],
      [1, at8 >> 8, at8],
      [1, at9 >> 8, at9],
    ].flatMap((row, at, all) => [2, ...row.map((byte, i) => byte - (all[at - 1]?.[i] ?? 0))]);
    const keys = `/Type/XRef/Size 10/Root 1 0 R/Prev ${first.indexOf('xref')}/W[1 2 0]/Index[1 1 8 2]`;
    const table = stream(10, `${keys}/DecodeParms<</Predictor 12/Columns 3>>`, Buffer.from(rows));
    const save = `${container}${metadata}${table}startxref\n${at9 + metadata.length}\n%%EOF`;
    const file = Buffer.concat([first, Buffer.from(save, 'latin1')]);
    expect((await factsOf('a.pdf', file)).title).toBe('Emma');
  });
});

it('reads a MOBI', async () => {
  const fields = [
    [100, 'Ann Lee'],
    [100, iconv.encode('Zoë Ray', 'windows-1252')],
    [104, '0-14-143958-0'],
    [105, 'Love; Manners'],
  ];
  expect(
    await read('a.azw3', mobi('Emma &amp; Co', fields, { cover: png(2), locale: 0x407 })),
  ).toEqual({
    facts: {
      title: 'Emma & Co',
      authors: [{ name: 'Ann Lee' }, { name: 'Zoë Ray' }],
      languages: ['de'],
      identifiers: ['urn:isbn:0141439580'],
      subjects: [{ name: 'Love' }, { name: 'Manners' }],
    },
    cover: 'image',
  });
});

it.each(['utf-8', 'windows-1251', 'koi8-r', 'utf-16'])(
  'reads FB2 in %s, zipped too',
  async (encoding) => {
    const text = fb2(
      `<author><first-name>Лев</first-name><last-name>Толстой</last-name></author>
     <book-title>Война и мир</book-title><lang>ru</lang><sequence name="Эпопея" number="2"/>`,
      {
        encoding,
        cover: png(2),
        rest: '<document-info><author><nickname>scanner</nickname></author></document-info>',
      },
    );
    const file = iconv.encode(text, encoding);
    const facts = {
      title: 'Война и мир',
      authors: [{ name: 'Лев Толстой' }],
      languages: ['ru'],
      series: { name: 'Эпопея', position: 2 },
    };
    expect(await read('a.fb2', file)).toEqual({ facts, cover: 'image' });
    expect(await read('a.fb2.zip', zip({ 'книга.fb2': file }))).toEqual({ facts, cover: 'image' });
  },
);

describe('a file that is refused', () => {
  const pages = { '1.png': png(200), '2.png': Buffer.alloc(3000, 1) };
  it.each([
    ['a.epub', epub('Emma')],
    ['a.cbz', zip(pages)],
    ['a.cbr', rar(pages)],
    ['a.pdf', pdf()],
    ['a.mobi', mobi('Emma', [], { cover: png(200) })],
    ['a.fb2', Buffer.from(fb2('<book-title>Emma</book-title>'))],
  ])('is unfinished at any length short of the whole of %s', async (name, file) => {
    for (const share of [0, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9]) {
      const part = file.subarray(0, share * file.length);
      await expect(read(name, part), `${share}`).rejects.toMatchObject({ kind: 'unfinished' });
    }
  });

  /** With a number changed in the directory's record of its one entry. */
  function zipWith(offset, value) {
    const file = zip({ '1.png': Buffer.concat([png(1), Buffer.alloc(5000)]) });
    file.writeUInt32LE(value, file.lastIndexOf('PK\x01\x02') + offset);
    return file;
  }
  const many = Object.fromEntries(Array.from({ length: 50_001 }, (_, at) => [`${at}.png`, '']));
  it.each([
    ['more than 256 MiB', 'a.cbz', () => zipWith(24, 2 ** 28 + 1)],
    ['larger than', 'a.cbz', () => zipWith(24, 100)],
    ['is encrypted', 'a.cbz', () => zipWith(8, 0x80001)],
    ['50,000 entries', 'a.cbz', () => zip(many, 0)],
    ['100 megapixels', 'a.epub', () => epub('Emma', { cover: png(1, 1, [10_001, 10_000]) })],
    ['too much metadata', 'a.epub', () => epubOf(opf('<a/>'.repeat(300_000)))],
    ['is encrypted', 'a.azw', () => mobi('Emma', [], { encryption: 2 })],
    ['not what its extension says', 'a.pdf', () => '<html>Please log in</html>'],
  ])('says "%s" of %s', (reason, name, make) => expect(read(name, make())).rejects.toThrow(reason));
});
