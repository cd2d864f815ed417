import type { XmlElement } from '../../../../opds/parse/xml/xml-element.js';
import type { Bytes } from '../bytes.js';
import type { Stated } from '../facts.js';
import { all, findElement, texts } from '../xml.js';
import { metadataStream } from './metadata-stream.js';

/** PDFium doesn't read XMP, which is all the metadata that some files have. */
export function readXmp(bytes: Bytes): Stated {
  const packet = metadataStream(bytes);
  const root = findElement(packet, 'rdf');
  const items = (name: string): string[] => all(root, name).flatMap(itemsOf);
  const [series] = all(root, 'series');
  return {
    title: items('title')[0],
    authors: items('creator'),
    series: texts(series, 'value')[0],
    position: texts(series, 'series_index')[0],
    languages: items('language'),
    identifiers: [
      ...texts(root, 'isbn'),
      ...texts(root, 'doi').map((doi) => `doi:${doi}`),
      ...all(root, 'identifier').flatMap(withSchemes),
    ],
    subjects: items('subject'),
    // `rdf:Description` has the same local name.
    description: all(root, 'description')
      .flatMap((outer) => all(outer, 'description'))
      .flatMap(itemsOf)[0],
    publisher: items('publisher')[0],
    // Other programs write there when the file was made.
    issued: packet.includes('calibre-ebook.com') ? items('date')[0] : undefined,
  };
}

function itemsOf(property: XmlElement): string[] {
  const plain = property.nodes.filter((node) => typeof node === 'string').join('');
  return plain.trim() ? [plain] : texts(property, 'li');
}

function withSchemes(identifiers: XmlElement): string[] {
  return all(identifiers, 'li').map((item) =>
    [...texts(item, 'scheme'), ...texts(item, 'value')].join(':'),
  );
}
