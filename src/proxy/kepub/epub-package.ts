import { posix } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { Parser } from 'htmlparser2';
import { localName } from './markup.js';

interface Tag {
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly start: number;
  readonly end: number;
}

/** The path of the package document that `META-INF/container.xml` names first. */
export function packagePathIn(container: string): string | undefined {
  return tagsIn(container, 'rootfile')[0]?.attributes['full-path'];
}

/** The paths of the documents that hold the book's text. */
export function documentsIn(opf: string, opfPath: string): Set<string> {
  const items = tagsIn(opf, 'item').filter(({ attributes }) =>
    /^(?:application\/xhtml\+xml|text\/html)$/.test(attributes['media-type'] ?? ''),
  );
  const folder = posix.dirname(opfPath);
  return new Set(
    items.map(({ attributes }) => posix.join(folder, percentDecoded(attributes.href ?? ''))),
  );
}

/** The paths of what is read, in order. One is empty if the manifest lacks it. */
export function spineIn(opf: string, opfPath: string): string[] {
  const hrefs = new Map(
    tagsIn(opf, 'item').map(({ attributes }) => [attributes.id, attributes.href]),
  );
  return tagsIn(opf, 'itemref').map(({ attributes }) => {
    const href = hrefs.get(attributes.idref);
    return href ? posix.join(posix.dirname(opfPath), percentDecoded(href)) : '';
  });
}

/** The paths in `META-INF/encryption.xml`. Many books without DRM list their fonts there. */
export function encryptedPathsIn(encryption: string): string[] {
  return tagsIn(encryption, 'cipherreference').map(({ attributes }) =>
    percentDecoded(attributes.URI ?? ''),
  );
}

/** A Kobo finds a kepub's cover only by EPUB 3's mark. */
export function withCoverMarked(opf: string): string {
  const items = tagsIn(opf, 'item');
  if (items.some(({ attributes }) => attributes.properties?.includes('cover-image'))) return opf;
  const meta = tagsIn(opf, 'meta').find(({ attributes }) => attributes.name === 'cover');
  const id = meta?.attributes.content ?? 'cover';
  const cover = items.find(
    ({ attributes }) => attributes.id === id && attributes['media-type']?.startsWith('image/'),
  );
  if (!cover) return opf;
  const tag = opf.slice(cover.start, cover.end);
  const marked =
    cover.attributes.properties === undefined
      ? tag.replace(/\/?>$/, ' properties="cover-image"$&')
      : tag.replace(/\sproperties\s*=\s*["']/, '$&cover-image ');
  return opf.slice(0, cover.start) + marked + opf.slice(cover.end);
}

function tagsIn(xml: string, name: string): Tag[] {
  const tags: Tag[] = [];
  const parser: Parser = new Parser(
    {
      onopentag(tag, attributes) {
        if (localName(tag) !== name) return;
        tags.push({ attributes, start: parser.startIndex, end: parser.endIndex + 1 });
      },
    },
    { xmlMode: true },
  );
  parser.end(xml);
  return tags;
}
