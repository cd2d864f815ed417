import { byNumbers, isLitter } from '../../disk/file-names.js';
import { FlawError } from '../../flaw.js';
import { type Archive, type ArchiveEntry, xmlOf } from '../archive/archive.js';
import { type Contents, imageOf, type Pages } from '../contents.js';
import { readComicBookInfo } from './comic-book-info.js';
import { readComicInfo } from './comic-info.js';

const PAGE = /\.(jpe?g|jfif|png|gif|webp|avif|tiff?|bmp|jxl)$/i;
/** sharp has no decoder for these. */
const UNDECODABLE = /\.(bmp|jxl)$/i;

export async function readComic({ entries, comment, unpack }: Archive): Promise<Contents> {
  const kept = entries.filter(({ name, size }) => size > 0 && !name.split('/').some(isLitter));
  const pages = inReadingOrder(kept.filter(({ name }) => PAGE.test(name)));
  if (pages.length === 0) throw new FlawError('broken', 'has no pages');
  const [info] = kept
    .filter(({ name }) => /(^|\/)comicinfo\.xml$/i.test(name))
    .sort((a, b) => a.name.split('/').length - b.name.split('/').length);
  const { facts, frontCover } = readComicInfo(await xmlOf(info));

  const images = pages.map(({ read }) => imageOf(read));
  const decodable = new Set(images.filter((_, at) => !UNDECODABLE.test(pages[at]?.name ?? '')));
  const numbers = new Map(pages.map(({ name }, number) => [name, number]));
  const unpackPages: Pages['unpack'] = (keep) =>
    unpack?.((name, bytes) => {
      const number = numbers.get(name);
      if (number !== undefined) keep(number, bytes);
    });
  return {
    facts: { ...readComicBookInfo(comment), ...facts, numberOfPages: pages.length },
    cover: [images[frontCover ?? 0], ...images].find((image) => image && decodable.has(image)),
    pages:
      decodable.size < images.length
        ? undefined
        : {
            type: pages.every(({ name }) => /\.png$/i.test(name)) ? 'image/png' : 'image/jpeg',
            images,
            unpack: unpack && unpackPages,
          },
  };
}

/** Folder by folder and without the extension, so that "1" comes before "1.5" and "1a". */
function inReadingOrder(pages: readonly ArchiveEntry[]): ArchiveEntry[] {
  const keyed = pages.map((page) => ({ page, names: page.name.replace(PAGE, '').split('/') }));
  keyed.sort(({ names: a }, { names: b }) => {
    const fork = a.findIndex((name, at) => byNumbers(name, b[at] ?? '') !== 0);
    return fork < 0 ? a.length - b.length : byNumbers(a[fork] ?? '', b[fork] ?? '');
  });
  return keyed.map(({ page }) => page);
}
