import type { XmlElement } from '../../../../opds/parse/xml/xml-element.js';
import { type Bytes, lastBytes } from '../bytes.js';
import type { Stated } from '../facts.js';
import { all, findElement, texts } from '../xml.js';

/** Writers put the document's own packet near one end, and leave it uncompressed to be found. */
const NEAR_AN_END = 256 * 1024;
const LONGEST_PACKET = 128 * 1024;
/** The images on the pages have packets of their own. */
const OF_AN_IMAGE = /format(>|=")(image|application\/(post|vnd))|<(photoshop|tiff|exif):| tiff:/;

/** PDFium doesn't read XMP, which is all the metadata that some files have. */
export function readXmp(bytes: Bytes): Stated {
  const packet = packetIn(lastBytes(bytes, NEAR_AN_END)) ?? packetIn(bytes.at(0, NEAR_AN_END));
  const root = packet ? findElement(packet, 'rdf') : undefined;
  const items = (name: string): string[] => all(root, name).flatMap(itemsOf);
  const [series] = all(root, 'series');
  return {
    title: items('title')[0],
    authors: items('creator'),
    series: texts(series, 'value')[0],
    position: texts(series, 'series_index')[0],
    languages: items('language'),
    identifiers: [...texts(root, 'isbn'), ...texts(root, 'doi').map((doi) => `doi:${doi}`)],
    subjects: items('subject'),
    // `rdf:Description` has the same local name.
    description: all(root, 'description')
      .flatMap((outer) => all(outer, 'description'))
      .flatMap(itemsOf)[0],
    publisher: items('publisher')[0],
  };
}

function itemsOf(property: XmlElement): string[] {
  const plain = property.nodes.filter((node) => typeof node === 'string').join('');
  return plain.trim() ? [plain] : texts(property, 'li');
}

/** The last one, because changes are appended to a PDF. */
function packetIn(part: Buffer): string | undefined {
  let end = part.length;
  for (let at = part.lastIndexOf('<rdf:RDF'); at > 0; at = part.lastIndexOf('<rdf:RDF', at - 1)) {
    const start = part.subarray(at, Math.min(end, at + LONGEST_PACKET));
    const packet = start.toString('utf8', 0, start.indexOf('</rdf:RDF>'));
    if (packet.includes('application/pdf') || (packet && !OF_AN_IMAGE.test(packet))) return packet;
    end = at;
  }
  return undefined;
}
