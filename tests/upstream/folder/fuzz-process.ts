// Feeds damaged files to the parsers. It runs apart, so that its time and memory can be capped.
import fc from 'fast-check';
import { legalText } from '../../../src/opds/values/plain-text.js';
import { imageHeader } from '../../../src/upstream/folder/formats/image-header.js';
import { openBook } from '../../../src/upstream/folder/formats/open-book.js';
import { byline, epubOf, fb2, inMemory, mobi, opf, pdf, png, rar, zip } from './little-books.js';

const [seed, numRuns] = process.argv.slice(2).map(Number);

const PACKAGE = opf(
  `${byline('Emma')}<dc:description><p>A</p></dc:description><meta name="cover" content="c"/>
   <dc:identifier>978-0-14-143958-7</dc:identifier><meta property="belongs-to-collection">S</meta>`,
  '<item id="c" href="c.png" media-type="image/png"/>',
);
const COMIC =
  '<ComicInfo><Writer>A, B</Writer><Pages><Page Image="0" Type="FrontCover"/></Pages></ComicInfo>';
const XMP = '<rdf:RDF><dc:title><rdf:li>Emma</rdf:li></dc:title></rdf:RDF>';
const JPEG = Buffer.from('ffd8ffe00004abcdffc0000b080010001001011100', 'hex');
const palmDoc = mobi('Emma');
palmDoc.write('TEXt\0\x02', palmDoc.indexOf('MOBI', 78));
palmDoc.writeUInt16BE(2, palmDoc.readUInt32BE(78));

/** A name, the bytes to damage, and what to wrap them in, so that damage gets past the wrapping. */
const SEEDS = [
  ['a.epub', epubOf(PACKAGE, { 'OPS/c.png': png(2) }, 0)],
  ['a.epub', PACKAGE, (text) => epubOf(text, { 'OPS/c.png': png(2) }, 0)],
  ['a.cbz', zip({ 'ComicInfo.xml': COMIC, '1.png': png(2) })],
  ['a.cbz', COMIC, (text) => zip({ 'ComicInfo.xml': text, '1.png': png(2) }, 0)],
  ['a.cbz', JPEG, (image) => zip({ '1.jpg': image }, 0)],
  ['a.cbr', rar({ 'ComicInfo.xml': COMIC, '1.png': png(2) })],
  ['a.mobi', mobi('Emma', [[100, 'Jane Austen']], { cover: png(2) })],
  ['a.mobi', palmDoc],
  [
    'a.fb2',
    fb2('<book-title>Emma</book-title><annotation><p>A</p></annotation>', { cover: png(2) }),
  ],
  ['a.pdf', pdf('/Title(Emma)')],
  ['a.pdf', XMP, (text) => pdf('', [text])],
  ['metadata.opf', PACKAGE],
];

const PIECES = [
  '<a>',
  '</a>',
  '<!--',
  '<![CDATA[',
  '<binary ',
  '<rdf:RDF',
  '&#0;',
  '<',
  '"',
  ' ',
  '1-',
  'isbn',
];
const edit = fc.record({
  at: fc.nat(4000),
  remove: fc.constantFrom(0, 1, 4, 100, 'as many'),
  insert: fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom([0, 0, 0, 0], [255, 255, 255, 255], [127, 255, 255, 255]),
    fc
      .tuple(fc.constantFrom(...PIECES), fc.constantFrom(1, 200, 20_000))
      .map(([p, n]) => p.repeat(n)),
  ),
});

function damaged(bytes, { at, remove, insert }) {
  const [start, added] = [at % (bytes.length + 1), Buffer.from(insert)];
  const end = start + (remove === 'as many' ? added.length : remove);
  return Buffer.concat([bytes.subarray(0, start), added, bytes.subarray(end)]);
}

async function open(name, file) {
  const { facts, cover } = await openBook(name, inMemory(file));
  if (cover?.start) imageHeader(await cover.start());
  return facts;
}

const tally = { read: 0, refused: 0, slowest: 0 };
await fc.assert(
  fc.asyncProperty(
    fc.constantFrom(...SEEDS),
    fc.array(edit, { maxLength: 4 }),
    async (given, edits) => {
      const [name, bytes, wrap = (same) => same] = given;
      const file = wrap(edits.reduce(damaged, Buffer.from(bytes)));
      const before = process.cpuUsage();
      const facts = await open(name, file).catch((error) => {
        // A refusal is as good as an answer, but these would be slips of ours.
        if (error instanceof TypeError || /call stack/.test(error.message)) throw error;
      });
      tally.slowest = Math.max(tally.slowest, process.cpuUsage(before).user / 1000);
      tally[facts ? 'read' : 'refused']++;
      JSON.stringify(facts, (_, value) => {
        if (typeof value === 'string' && legalText(value) !== value)
          throw new Error('Illegal text');
        return value;
      });
    },
  ),
  { seed, numRuns, endOnFailure: true },
);
console.log(JSON.stringify({ ...tally, megabytes: process.resourceUsage().maxRSS / 1024 }));
