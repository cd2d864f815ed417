import { declaredCharset, decodeText } from '../../../opds/parse/decode-text.js';
import type { XmlElement } from '../../../opds/parse/xml/xml-element.js';
import { child, children, childText, innerHtml } from '../../../opds/parse/xml/xml-element.js';
import { cutShort, FlawError } from '../flaw.js';
import { MIB } from '../limits.js';
import { type Contents, type Facts, type Image, imageOf } from './contents.js';
import { factsOf } from './facts.js';
import { all, findElement, texts } from './xml.js';

const LONGEST_TAG = 500;

/** FictionBook: a description, the text, and then the images in base64. */
export function readFb2(file: Buffer): Contents {
  // In any other encoding the markup is ASCII, so that the text needn't be decoded.
  const bytes = file.subarray(0, 4).includes(0) ? Buffer.from(decodeText(file)) : file;
  const charset = declaredCharset(bytes);
  const bodyAt = bytes.subarray(0, MIB).indexOf('<body');
  const head = decodeText(bytes.subarray(0, bodyAt < 0 ? MIB : bodyAt), charset);
  const endsInProlog = /^<\?[^<]*(<[^>]*)?$/.test(head);
  if (!endsInProlog && !/<(\w+:)?FictionBook/i.test(head)) {
    throw new FlawError('broken', 'is no FictionBook');
  }
  if (!bytes.subarray(-4096).includes('FictionBook>')) throw cutShort();

  const description = findElement(head, 'description');
  const [book] = all(description, 'title-info');
  if (!book) return { facts: {} };
  const coverId = all(child(book, 'coverpage'), 'image')[0]?.attributes.href?.replace(/^#/, '');
  return {
    facts: describe(book, all(description, 'publish-info')[0]),
    cover: coverId ? findBinary(bytes, coverId, charset) : undefined,
  };
}

function describe(book: XmlElement, edition: XmlElement | undefined): Facts {
  const sequence = [...all(book, 'sequence'), ...all(edition, 'sequence')].find(({ attributes }) =>
    attributes.name?.trim(),
  );
  const annotation = child(book, 'annotation');
  const date = child(book, 'date');
  return factsOf({
    title: childText(book, 'book-title') ?? texts(edition, 'book-name')[0],
    authors: children(book, 'author').map(nameOf),
    contributors: children(book, 'translator').map((person) => ({
      name: nameOf(person),
      role: 'translator',
    })),
    series: sequence?.attributes.name,
    // Editors write 0 for a book without a number.
    position: sequence?.attributes.number?.replace(/^0$/, ''),
    languages: [childText(book, 'lang')],
    identifiers: texts(edition, 'isbn').flatMap((isbns) => isbns.split(/[,;]/)),
    subjects: texts(book, 'genre').map((genre) => genre.replaceAll('_', ' ')),
    description: annotation && `<div>${innerHtml(annotation)}</div>`,
    publisher: texts(edition, 'publisher')[0],
    issued: date?.attributes.value || childText(book, 'date') || texts(edition, 'year')[0],
  });
}

function nameOf(person: XmlElement): string | undefined {
  const parts = ['first-name', 'middle-name', 'last-name'].map((part) => childText(person, part));
  return parts.filter(Boolean).join(' ') || childText(person, 'nickname');
}

function findBinary(bytes: Buffer, id: string, charset: string | undefined): Image | undefined {
  for (let at = bytes.indexOf('<binary'); at >= 0; at = bytes.indexOf('<binary', at + 1)) {
    const start = at + bytes.subarray(at, at + LONGEST_TAG).indexOf('>') + 1;
    const tag = decodeText(bytes.subarray(at, start), charset);
    if (/\sid\s*=\s*["']([^"']*)/.exec(tag)?.[1] !== id) continue;
    const base64 = bytes.subarray(start, Math.max(start, bytes.indexOf('<', start)));
    return imageOf((length) =>
      Buffer.from(base64.toString('latin1', 0, length && 2 * length), 'base64'),
    );
  }
  return undefined;
}
