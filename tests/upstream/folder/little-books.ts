import { crc32, deflateSync } from 'node:zlib';
import { zipSync } from 'fflate';

const bytes = (content) => Buffer.from(content);
const joined = (...parts) => Buffer.concat(parts.map(bytes));
const number = (length, value, order = 'BE') => {
  const buffer = Buffer.alloc(length);
  buffer[`writeUInt${order}`](value, 0, length);
  return buffer;
};

export function zip(files, level = 6) {
  const entries = Object.entries(files).map(([name, content]) => [name, bytes(content)]);
  return bytes(zipSync(Object.fromEntries(entries), { level, mtime: '2020-02-02' }));
}

/** A grey image. `claimed` is another size for its header to state. */
export function png(width, height = width, claimed = [width, height]) {
  const chunk = (type, data) =>
    joined(number(4, data.length), type, data, number(4, crc32(joined(type, data))));
  const row = joined([0], Buffer.alloc(width, 128));
  return joined(
    [0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10],
    chunk('IHDR', joined(number(4, claimed[0]), number(4, claimed[1]), [8, 0, 0, 0, 0])),
    chunk('IDAT', deflateSync(Buffer.concat(Array(height).fill(row)))),
    chunk('IEND', Buffer.alloc(0)),
  );
}

export function opf(metadata, manifest = '', rest = '') {
  return `<?xml version="1.0" encoding="UTF-8"?>
    <package xmlns="http://www.idpf.org/2007/opf" xmlns:opf="http://www.idpf.org/2007/opf">
    <metadata xmlns:dc="http://purl.org/dc/elements/1.1/">${metadata}</metadata>
    <manifest>${manifest}</manifest>${rest}</package>`;
}

export const byline = (title, author = 'Jane Austen') =>
  `<dc:title>${title}</dc:title><dc:creator>${author}</dc:creator>`;

export function epubOf(packageDocument, files = {}, level = 6) {
  const container =
    '<container><rootfiles><rootfile full-path="OPS/book.opf"/></rootfiles></container>';
  return zip(
    {
      mimetype: 'application/epub+zip',
      'META-INF/container.xml': container,
      'OPS/book.opf': packageDocument,
      'OPS/text.xhtml': '<html><body><p>It is a truth.</p></body></html>',
      ...files,
    },
    level,
  );
}

export function epub(title, { author, cover } = {}) {
  const item = '<item href="front.png" media-type="image/png" properties="cover-image"/>';
  return epubOf(opf(byline(title, author), cover && item), cover && { 'OPS/front.png': cover });
}

/** RAR 4, with its files stored. */
export function rar(files, { solid = false } = {}) {
  const little = (length, value) => number(length, value, 'LE');
  const block = (type, flags, body) => {
    const header = joined([type], little(2, flags), little(2, body.length + 7), body);
    return joined(little(2, crc32(header) & 0xffff), header);
  };
  const entries = Object.entries(files).flatMap(([name, content]) => {
    const data = bytes(content);
    const sizes = [little(4, data.length), little(4, data.length)];
    const details = [[2], little(4, crc32(data)), little(4, 0x50420000), [20, 0x30]];
    const naming = [little(2, name.length), little(4, 0x20), name];
    return [block(0x74, 0x8000, joined(...sizes, ...details, ...naming)), data];
  });
  const main = block(0x73, solid ? 8 : 0, Buffer.alloc(6));
  return joined('Rar!\x1a\x07\0', main, ...entries, block(0x7b, 0x4000, Buffer.alloc(0)));
}

/**
 * One page: red, or the `scan`. `info` is the inside of its Info dictionary, and `extra` any
 * further streams. The first of those is the document's XMP.
 */
export function pdf(info = '', extra = [], scan = undefined) {
  const drawing = scan ? '200 0 0 300 0 0 cm /Scan Do' : '1 0 0 rg 0 0 200 300 re f';
  const stream = (data, keys = '') =>
    joined(`<<${keys}/Length ${data.length}>>stream\n`, data, '\nendstream');
  const image = `/Subtype/Image/Width ${scan?.width}/Height ${scan?.height}/ColorSpace/DeviceRGB/BitsPerComponent 8/Filter/DCTDecode`;
  const objects = [
    `<</Type/Catalog/Pages 2 0 R${extra[0] ? '/Metadata 7 0 R' : ''}>>`,
    '<</Type/Pages/Kids[3 0 R]/Count 1>>',
    '<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 300]/Contents 4 0 R/Resources<</XObject<</Scan 6 0 R>>>>>>',
    stream(drawing),
    `<<${info}>>`,
    scan ? stream(scan.jpeg, image) : 'null',
    ...extra.map((data) => stream(data)),
  ].map((body, at) => joined(`${at + 1} 0 obj\n`, body, '\nendobj\n'));
  const start = '%PDF-1.4\n';
  let offset = start.length;
  const table = objects.map(({ length }) => {
    offset += length;
    return `${String(offset - length).padStart(10, '0')} 00000 n \n`;
  });
  const size = objects.length + 1;
  const trailer = `trailer<</Size ${size}/Root 1 0 R/Info 5 0 R>>\nstartxref\n${offset}\n%%EOF\n`;
  return joined(start, ...objects, `xref\n0 ${size}\n0000000000 65535 f \n`, ...table, trailer);
}

/** `fields` are EXTH's, as pairs of type and value. */
export function mobi(title, fields = [], { cover, encryption = 0, locale = 0 } = {}) {
  const all = cover ? [...fields, [201, number(4, 0)]] : fields;
  const exth = joined(
    ...all.flatMap(([type, value]) => [number(4, type), number(4, bytes(value).length + 8), value]),
  );
  const header = Buffer.alloc(248);
  header.writeUInt16BE(encryption, 12);
  header.write('MOBI', 16);
  const titleAt = header.length + 12 + exth.length;
  const numbers = { 20: 232, 84: titleAt, 88: bytes(title).length, 92: locale, 108: 2 };
  for (const [at, value] of Object.entries(numbers)) header.writeUInt32BE(value, Number(at));
  const first = joined(header, 'EXTH', number(4, exth.length), number(4, all.length), exth, title);
  const records = [first, bytes('<html>Text</html>'), ...(cover ? [cover] : []), bytes('EOF')];
  let offset = 78 + 8 * records.length;
  const table = records.map(({ length }) => {
    offset += length;
    return joined(number(4, offset - length), number(4, 0));
  });
  const database = joined('Book'.padEnd(60, '\0'), 'BOOKMOBI', Buffer.alloc(8));
  return joined(database, number(2, records.length), ...table, ...records);
}

export function fb2(titleInfo, { cover, encoding = 'utf-8', rest = '' } = {}) {
  const page = cover ? '<coverpage><image l:href="#c.png"/></coverpage>' : '';
  const binary = cover ? `<binary id="c.png">${cover.toString('base64')}</binary>` : '';
  return `<?xml version="1.0" encoding="${encoding}"?>
    <FictionBook xmlns:l="http://www.w3.org/1999/xlink"><description>
    <title-info>${titleInfo}${page}</title-info>${rest}</description>
    <body><p>Text</p></body>${binary}</FictionBook>`;
}

/** As the readers see a file. */
export function inMemory(content) {
  const buffer = bytes(content);
  const at = (start, length) => buffer.subarray(start, start + Math.max(length, 0));
  return {
    size: buffer.length,
    at,
    fill: (target, start) => at(start, target.length).copy(target),
  };
}
